using Stokesmith.Adaptivity;
using Stokesmith.Flows;
using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Drawing;
using Stokesmith.Reports.Viewing;
using Stokesmith.Schemes.Plane.StreamFunctions;

namespace Stokesmith.Reports.Plane;

/// <summary>The mesh and each cell's own polynomials, packed for the page's viewer. Fields may jump from cell to cell.</summary>
internal sealed class ViewerData
{
    private const int MostBits = 16, FewestBits = 4, TrialCells = 2000;

    private readonly FlowField field;
    private readonly double[] indicator;
    private readonly CellBasis basis;
    private readonly FlowProbe probe;
    private readonly FlowSample[] samples;
    private readonly List<Channel> channels = [];

    public ViewerData(RunResult result, int budget = Viewer.Budget)
    {
        field = result.Flow!.Field;
        indicator = result.Flow.Indicators;
        basis = new CellBasis(field.Mesh.Reference, Degree);
        probe = field.Probe(basis.Rule);
        samples = new FlowSample[probe.Count];
        AddChannels(result.FinalProblem);
        var layout = Layout();
        Bits = ChooseBits(budget - layout.Length);
        var coders = Encode(Bits, stride: 1);
        Blocks.Add(layout.ToBlock("mesh"));
        for (int i = 0; i < coders.Count; i++)
            Blocks.Add(coders[i].Output.ToBlock(i < channels.Count ? channels[i].Name : "indicator"));
    }

    /// <summary>The elements that hold the data.</summary>
    public Markup Blocks { get; } = new();

    /// <summary>Values are kept to about 2^−bits of their variation in the cell.</summary>
    public int Bits { get; }

    /// <summary>The channels of another flow on the same mesh, by name. The shape and the stream function are left out.</summary>
    public List<(string Name, BitWriter Output)> Pack(FlowField other, int bits)
    {
        var own = channels.FindAll(channel => !channel.IsShape && channel.Name != "psi");
        return [.. own.Zip(Encode(other.Probe(basis.Rule), own, bits, stride: 1), (channel, coder) => (channel.Name, coder.Output))];
    }

    // The stream function is at least quadratic.
    private int Degree => Math.Max(2, this.field.HighestDegree);

    private void AddChannels(FlowProblem problem)
    {
        channels.Add(new("u", q => samples[q].Velocity.X));
        channels.Add(new("v", q => samples[q].Velocity.Y));
        if (problem.Frame.HasSwirl)
            channels.Add(new("swirl", q => samples[q].Velocity.Z));
        channels.Add(new("pressure", q => samples[q].Pressure));
        channels.Add(new("vorticity", q => samples[q].Vorticity));
        if (StreamFunction.Of(problem, field) is { } stream)
        {
            var psi = new StreamProbe(stream, probe.Map);
            channels.Add(new("psi", q => problem.Frame.StreamSign * psi.Value(q)));
        }

        // A viscosity is far from a polynomial, so the viewer works it out from the rate of deformation.
        if (problem.Fluid.Law is not null)
        {
            channels.Add(new("ux", q => samples[q].Gradient.XX));
            channels.Add(new("vy", q => samples[q].Gradient.YY));
            channels.Add(new("shear", q => samples[q].Gradient.XY + samples[q].Gradient.YX));
        }

        // A round flow also has the rate u_r/r, and with swirl two more components each of shear and of vorticity.
        if (problem is { Fluid.Law: not null, Frame.IsRound: true })
            channels.Add(new("hoop", q => samples[q].Gradient.ZZ));
        if (problem is { Fluid.Law: not null, Frame.HasSwirl: true })
        {
            channels.Add(new("shear-x", q => samples[q].Gradient.ZX + samples[q].Gradient.XZ));
            channels.Add(new("shear-y", q => samples[q].Gradient.ZY + samples[q].Gradient.YZ));
            channels.Add(new("spin-x", q => samples[q].Gradient.ZY - samples[q].Gradient.YZ));
            channels.Add(new("spin-y", q => samples[q].Gradient.XZ - samples[q].Gradient.ZX));
        }

        if (field.Mesh.HasCurves)
        {
            channels.Add(new("bend-x", q => Bend(q, 0), IsShape: true));
            channels.Add(new("bend-y", q => Bend(q, 1), IsShape: true));
        }
    }

    // A curved cell's offset from the straight one.
    private double Bend(int q, int axis) => field.Geometry.IsCurved(probe.Map.Cell)
        ? (probe.Map.Positions[q] - field.Mesh.Corner(probe.Map.Cell, 0) - field.Mesh.Jacobian(probe.Map.Cell) * basis.Rule.Points[q])[axis]
        : 0;

    // The counts, the basis, the vertices in full precision, each cell's vertices, and the sides on the boundary.
    private BitWriter Layout()
    {
        var mesh = field.Mesh;
        var output = new BitWriter();
        foreach (int count in (int[])[mesh.Reference.VertexCount, mesh.VertexCount, mesh.CellCount, mesh.BoundaryFacets.Count, Degree,
            basis.GroupEnds.Length, .. basis.GroupEnds])
            output.Write((ulong)count, 32);
        output.Write(basis.Centre);
        foreach (double[] polynomial in basis.Monomials)
            Array.ForEach(polynomial, output.Write);
        foreach (var vertex in mesh.Vertices)
        {
            output.Write(vertex.X);
            output.Write(vertex.Y);
        }

        for (int cell = 0, width = BitWriter.Width((ulong)mesh.VertexCount); cell < mesh.CellCount; cell++)
        {
            foreach (int vertex in mesh.CellVertices(cell))
                output.Write((ulong)vertex, width);
        }

        foreach (int facet in mesh.BoundaryFacets)
        {
            int cell = mesh.FacetCells(facet).First;
            output.Write((ulong)(mesh.Reference.FacetCount * cell + mesh.SideOf(cell, facet)), 32);
        }

        return output;
    }

    // As many as fit, judged by a trial on some of the cells.
    private int ChooseBits(int room)
    {
        int stride = (field.Mesh.CellCount / TrialCells) | 1, bits = MostBits;
        if (5L * field.Mesh.CellCount * basis.Count * (channels.Count + 1) < room)
            return bits;
        while (bits > FewestBits && stride * Encode(bits, stride).Sum(coder => (long)coder.Output.Length) > room)
            bits--;
        return bits;
    }

    private List<CellCoder> Encode(int bits, int stride)
    {
        var coder = new CellCoder(basis, Math.Min(bits + 2, MostBits));
        for (int cell = 0; cell < field.Mesh.CellCount; cell += stride)
            coder.Add(indicator.AsSpan(cell, 1), Math.Abs(indicator[cell]));
        return [.. Encode(probe, channels, bits, stride), coder];
    }

    private List<CellCoder> Encode(FlowProbe probe, List<Channel> channels, int bits, int stride)
    {
        var coders = channels.ConvertAll(_ => new CellCoder(basis, bits));
        var values = new double[probe.Count];
        var coefficients = new double[basis.Count];
        for (int cell = 0; cell < field.Mesh.CellCount; cell += stride)
        {
            probe.MoveTo(cell);
            for (int q = 0; q < samples.Length; q++)
                samples[q] = probe[q];
            for (int i = 0; i < channels.Count; i++)
            {
                for (int q = 0; q < values.Length; q++)
                    values[q] = channels[i].Value(q);
                basis.Project(values, coefficients);
                coders[i].Add(coefficients, channels[i].IsShape ? field.Mesh.Size(cell) / 64 : Math.Abs(coefficients[0]) / 1024);
            }
        }

        return coders;
    }

    private sealed record Channel(string Name, Func<int, double> Value, bool IsShape = false);
}
