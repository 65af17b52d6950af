namespace Angio;

/// <summary>
/// Marks a member that one of Angio's own components gained after a release. A checkpoint from before still opens, with the member at zero,
/// so zero must mean what the component did without it. The mark is internal: an author's change to a component stays an error.
/// </summary>
[AttributeUsage(AttributeTargets.Field)]
internal sealed class AddedLaterAttribute : Attribute;
