using System.Numerics;
using Stokesmith.Runtime;

namespace Stokesmith.Iterations.Time;

/// <summary>A solution on one step: the cubic through its states at <see cref="Radau.Nodes"/>.</summary>
internal sealed class StepCubic(int size)
{
    private double from, to;

    /// <summary>At the start, and then at each stage.</summary>
    public double[][] States { get; } = [new double[size], new double[size], new double[size], new double[size]];

    public double From => from;

    public double To => to;

    public double Length => to - from;

    public double[] Last => States[^1];

    /// <summary>The last stage has the step's end exactly, since the data may jump just after it.</summary>
    public double TimeOf(int node) => node == Radau.Stages ? to : from + Radau.Nodes[node] * Length;

    public void Cover(double start, double end)
    {
        from = start;
        to = end;
    }

    /// <summary>The state at a time within the step, or soon after it.</summary>
    public double[] At(double time, double[]? target = null) => Combine(Radau.Values((time - from) / Length), States[^1], target);

    /// <summary>Its derivative.</summary>
    public double[] RateAt(double time, double[]? target = null) => Combine(Radau.Slopes((time - from) / Length, Length), null, target);

    public void Exchange(Archive archive)
    {
        archive.Keep(ref from);
        archive.Keep(ref to);
        foreach (double[] state in States)
            archive.Keep(state);
    }

    // The weights act on the differences from the last state, so that a constant stays exactly what it is.
    private double[] Combine(double[] weights, double[]? origin, double[]? target)
    {
        target ??= new double[size];
        double[] a = States[0], b = States[1], c = States[2], last = States[3];
        double own = origin is null ? 0 : 1;
        int at = 0;
        for (; at <= size - Vector<double>.Count; at += Vector<double>.Count)
        {
            var end = new Vector<double>(last, at);
            var change = weights[0] * (new Vector<double>(a, at) - end) + weights[1] * (new Vector<double>(b, at) - end)
                + weights[2] * (new Vector<double>(c, at) - end);
            (own * end + change).CopyTo(target, at);
        }

        for (; at < size; at++)
            target[at] =
                own * last[at] + (weights[0] * (a[at] - last[at]) + weights[1] * (b[at] - last[at]) + weights[2] * (c[at] - last[at]));
        return target;
    }
}
