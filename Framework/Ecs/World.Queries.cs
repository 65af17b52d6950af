namespace Angio;

/// <summary>What a query does with each entity.</summary>
public delegate void ForEach<T>(Entity entity, ref T component);

/// <summary>What a query does with each entity.</summary>
public delegate void ForEach<T1, T2>(Entity entity, ref T1 first, ref T2 second);

/// <summary>A query's body as a struct, which the compiler inlines.</summary>
public interface IChunkJob
{
    /// <summary>Works on one run of entities.</summary>
    void Update(Chunk chunk);
}

public sealed partial class World
{
    private const string InsideQuery =
        "inside a query. Record the change in a CommandBuffer and play it back afterwards.";

    /// <summary>Visits, in a fixed order, each entity that matches and has the component.</summary>
    public void Query<T>(QueryDescription query, ForEach<T> action)
        where T : unmanaged
    {
        var job = new LambdaJob<T>(action);
        InlineQuery(query.WithAll<T>(), ref job);
    }

    /// <summary>Visits, in a fixed order, each entity that matches and has both components.</summary>
    public void Query<T1, T2>(QueryDescription query, ForEach<T1, T2> action)
        where T1 : unmanaged
        where T2 : unmanaged
    {
        var job = new LambdaJob<T1, T2>(action);
        InlineQuery(query.WithAll<T1>().WithAll<T2>(), ref job);
    }

    /// <summary>As <see cref="Query{T}"/>, on all threads. The action may write only to its own entity, and sees the others as they were before.</summary>
    public void ParallelQuery<T>(QueryDescription query, ForEach<T> action)
        where T : unmanaged => InlineParallelQuery(query.WithAll<T>(), new LambdaJob<T>(action));

    /// <summary>As <see cref="Query{T1, T2}"/>, on all threads. The action may write only to its own entity, and sees the others as they were before.</summary>
    public void ParallelQuery<T1, T2>(QueryDescription query, ForEach<T1, T2> action)
        where T1 : unmanaged
        where T2 : unmanaged => InlineParallelQuery(query.WithAll<T1>().WithAll<T2>(), new LambdaJob<T1, T2>(action));

    /// <summary>Hands the job every run of matching entities, in a fixed order.</summary>
    public void InlineQuery<TJob>(QueryDescription query, ref TJob job)
        where TJob : struct, IChunkJob
    {
        using var locked = Lock(InsideQuery);
        foreach (var table in _tables)
        {
            if (table.Count > 0 && query.Matches(table))
            {
                job.Update(new Chunk(table, 0, table.Count));
            }
        }
    }

    /// <summary>Hands a copy of the job each run of matching entities, on all threads. The runs do not depend on the thread count.</summary>
    public void InlineParallelQuery<TJob>(QueryDescription query, TJob job)
        where TJob : struct, IChunkJob
    {
        if (Pass.IsRunning)
        {
            InlineQuery(query, ref job);
            return;
        }

        using var locked = Lock(InsideQuery);
        Table[] tables = [.. _tables.Where(query.Matches)];
        Pass.Run(tables, RuleReach.MaySeeOthers(job), () => Array.ForEach(tables, table => GiveTurns(table, job)));
    }

    private void GiveTurns<TJob>(Table table, TJob job)
        where TJob : struct, IChunkJob => _workers.ForBlocks(table.Count, block =>
        {
            using var scope = Turn.Begin(_schedule);
            var chunk = new Chunk(table, block.Start, block.Count, scope.Turn);
            chunk.GiveTurnTo(0, block.Count);
            var own = job;
            own.Update(chunk);
        });

    private readonly struct LambdaJob<T>(ForEach<T> action) : IChunkJob
        where T : unmanaged
    {
        public void Update(Chunk chunk)
        {
            var entities = chunk.Entities;
            var components = chunk.GetSpan<T>();
            for (int i = 0; i < entities.Length; i++)
            {
                chunk.GiveTurnTo(i);
                action(entities[i], ref components[i]);
            }
        }
    }

    private readonly struct LambdaJob<T1, T2>(ForEach<T1, T2> action) : IChunkJob
        where T1 : unmanaged
        where T2 : unmanaged
    {
        public void Update(Chunk chunk)
        {
            var entities = chunk.Entities;
            var firsts = chunk.GetSpan<T1>();
            var seconds = chunk.GetSpan<T2>();
            for (int i = 0; i < entities.Length; i++)
            {
                chunk.GiveTurnTo(i);
                action(entities[i], ref firsts[i], ref seconds[i]);
            }
        }
    }
}
