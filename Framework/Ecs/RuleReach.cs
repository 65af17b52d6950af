using System.Reflection;

namespace Angio;

/// <summary>Marks a block through which a rule can read no agent's components.</summary>
internal interface IShowsNoState;

/// <summary>Tells whether a rule could reach agents other than its own, from what it holds. Most hold only numbers and fields, and need no copy of the others.</summary>
internal static class RuleReach
{
    private const int DeepestLook = 12;
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>False only where it surely cannot, but for static variables.</summary>
    public static bool MaySeeOthers(object rule) => MayHoldAgents(rule, rule.GetType(), DeepestLook);

    private static bool MayHoldAgents(object? value, Type declared, int depth)
    {
        var type = value?.GetType() ?? Nullable.GetUnderlyingType(declared) ?? declared;
        if (
            type.IsPrimitive
            || type.IsEnum
            || type == typeof(string)
            || type.IsAssignableTo(typeof(Expr))
            || type.IsAssignableTo(typeof(IShowsNoState))
        )
        {
            return false;
        }

        if (type.IsArray || value is null)
        {
            return depth == 0 || TypeMayHoldAgents(type, depth);
        }

        if (value is Delegate function)
        {
            return function.GetInvocationList().Any(one => TargetMayHoldAgents(one, depth));
        }

        // A collection may gain anything.
        bool isUnknown = value is System.Collections.IEnumerable or Model or World or Table or Pointer;
        return isUnknown
            || depth == 0
            || FieldsOf(type).Any(field => MayHoldAgents(field.GetValue(value), field.FieldType, depth - 1));
    }

    // A variable that is empty now may be set later, as may any element of an array, so only their types can tell.
    private static bool TypeMayHoldAgents(Type type, int depth)
    {
        if (type.IsArray)
        {
            return MayHoldAgents(null, type.GetElementType()!, depth - 1);
        }

        return !type.IsSealed
            || type.IsAssignableTo(typeof(Delegate))
            || type == typeof(Model)
            || type == typeof(World)
            || FieldsOf(type).Any(field => MayHoldAgents(null, field.FieldType, depth - 1));
    }

    private static bool TargetMayHoldAgents(Delegate function, int depth) =>
        function.Target is { } target && (depth == 0 || MayHoldAgents(target, target.GetType(), depth - 1));

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null ? [] : type.GetFields(Declared).Concat(FieldsOf(type.BaseType));
}
