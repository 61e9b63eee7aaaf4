using System.Buffers;
using System.Numerics.Tensors;
using SymEllip.CompilerServices;

namespace SymEllip.Mpi.Objectives;

/// <summary>Evaluates one term, overwriting <paramref name="numbers"/> and <paramref name="vector"/>.</summary>
internal delegate void Evaluation<TTerm, TArguments>(TTerm term, TArguments arguments, Span<double> numbers, Span<double> vector)
    where TArguments : allows ref struct;

/// <summary>What this rank adds to an objective of the whole cluster: Weight·Local + Once.</summary>
/// <param name="Ranks">The cluster.</param>
/// <param name="Id">Which of the cluster's objectives this is.</param>
/// <param name="Local">The term for this rank's rows.</param>
/// <param name="Weight">Its factor. At 0 it is not evaluated, since a mean over no rows is NaN.</param>
/// <param name="Once">The term that counts once, on rank 0; null on the others.</param>
internal sealed record Share(Lockstep Ranks, uint Id, IObjective Local, double Weight, IObjective? Once)
{
    /// <summary>Agrees with the other ranks on what the sum can do, which is what all of its terms can.</summary>
    public static IObjective Combine(Lockstep ranks, IObjective local, double weight, IObjective? once)
    {
        if (local is ICollectiveObjective || once is ICollectiveObjective)
        {
            throw new ArgumentException("This objective is already summed over the ranks.", local is ICollectiveObjective ? nameof(local) : nameof(once));
        }

        if (local.Dimension is int own && once?.Dimension is int onces && own != onces)
        {
            throw new ArgumentException($"The local objective has {own} variables, but the one that counts once has {onces}.", nameof(once));
        }

        var offer = new Offer(local.Dimension ?? once?.Dimension ?? -1, AbilitiesOf(local) & AbilitiesOf(once ?? local), once is not null);
        Offer[] offers = ranks.Gather(new Request(Operation.Combine), offer);

        int known = Array.FindIndex(offers, o => o.Dimension >= 0);
        int? dimension = known < 0 ? null : offers[known].Dimension;
        int other = Array.FindIndex(offers, o => o.Dimension >= 0 && o.Dimension != dimension);
        if (other >= 0)
        {
            throw new ClusterException(Disagreement.AboutVariables(known, offers[known].Dimension, other, offers[other].Dimension));
        }

        other = Array.FindIndex(offers, o => o.HasOnce != offers[0].HasOnce);
        if (other >= 0)
        {
            throw new ClusterException($"Only one of ranks 0 and {other} passed a term as 'once'. Pass it on every rank: it still counts once.");
        }

        // All ranks have joined equally many collectives, even after an error, so that count names the objective.
        var share = new Share(ranks, (uint)ranks.World.Collectives, local, weight, ranks.World.Rank == 0 ? once : null);
        Abilities all = offers.Select(o => o.Abilities).Aggregate((a, b) => a & b);
        return !all.HasFlag(Abilities.SecondOrder) ? new SummedObjective(share, dimension)
            : all.HasFlag(Abilities.Plane) ? new SummedPlaneObjective(share, dimension, all)
            : new SummedSecondOrderObjective(share, dimension, all);
    }

    /// <summary>Evaluates this rank's terms and sums the results over all ranks, which also learn of any exception here.</summary>
    /// <param name="request">What is asked for.</param>
    /// <param name="terms">The local term and the one that counts once, or their planes.</param>
    /// <param name="arguments">Passed on to <paramref name="evaluate"/>.</param>
    /// <param name="numbers">Receives up to six sums.</param>
    /// <param name="vector">Receives a sum of any length.</param>
    /// <param name="evaluate">Evaluates one term.</param>
    /// <param name="counts">How many of the last <paramref name="numbers"/> are counts, which take no weight.</param>
    public void Sum<TTerm, TArguments>(
        Request request, (TTerm Local, TTerm? Once) terms, TArguments arguments,
        Span<double> numbers, Span<double> vector, Evaluation<TTerm, TArguments> evaluate, int counts = 0)
        where TTerm : class
        where TArguments : allows ref struct
    {
        Exception? failure = null;
        try
        {
            if (Weight == 0)
            {
                numbers.Clear();
                vector.Clear();
            }
            else
            {
                evaluate(terms.Local, arguments, numbers, vector);
                TensorPrimitives.Multiply(numbers[..^counts], Weight, numbers[..^counts]);
                TensorPrimitives.Multiply(vector, Weight, vector);
            }

            if (terms.Once is not null)
            {
                Add(terms.Once, arguments, numbers, vector, evaluate);
            }
        }
        catch (Exception exception)
        {
            failure = exception;
        }

        Ranks.Sum(request, numbers, vector, failure);
    }

    private static void Add<TTerm, TArguments>(
        TTerm term, TArguments arguments, Span<double> numbers, Span<double> vector, Evaluation<TTerm, TArguments> evaluate)
        where TArguments : allows ref struct
    {
        double[] scratch = ArrayPool<double>.Shared.Rent(numbers.Length + vector.Length);
        Span<double> ownNumbers = scratch.AsSpan(0, numbers.Length), ownVector = scratch.AsSpan(numbers.Length, vector.Length);
        evaluate(term, arguments, ownNumbers, ownVector);
        TensorPrimitives.Add(numbers, ownNumbers, numbers);
        TensorPrimitives.Add(vector, ownVector, vector);
        ArrayPool<double>.Shared.Return(scratch);
    }

    private static Abilities AbilitiesOf(IObjective term) =>
        (term is ISecondOrderObjective ? Abilities.SecondOrder : 0)
        | (term is IPlaneObjective ? Abilities.Plane : 0)
        | (term is ISecondOrderObjective { IsQuadratic: true } ? Abilities.Quadratic : 0)
        | (term is ISumOfSquares { IsSumOfSquares: true } ? Abilities.SumOfSquares : 0);

    private readonly record struct Offer(int Dimension, Abilities Abilities, bool HasOnce);
}

/// <summary>What an objective offers beyond a gradient, whatever its data.</summary>
[Flags]
internal enum Abilities
{
    None = 0,
    SecondOrder = 1,
    Plane = 2,
    Quadratic = 4,
    SumOfSquares = 8,
}
