using System.Text;
using Stokesmith.Geometry;
using Stokesmith.Meshes;
using Stokesmith.Tests.Tool;
using static Stokesmith.Tests.Files.MeshFiles.ForeignSamples;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>The formats of solids, and those of Salome, Abaqus and SU2.</summary>
public class ForeignFormatTests
{
    private static readonly Func<string, byte[]>[] Savings =
    [
        Encoding.UTF8.GetBytes,
        text => Encoding.UTF8.GetBytes("\uFEFF" + text.Replace("\n", "\r\n")),
        text => Encoding.UTF8.GetBytes(text.Replace('\n', '\r') + "\u001A"),
        text => Encoding.UTF8.GetBytes("\n" + text.Replace("\n", " \t\n\n")),
        text => [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)],
    ];

    [Fact]
    public void EachFormatIsRecognisedByContentHoweverItIsSaved() => Assert.All(All, sample =>
    {
        foreach (var save in Savings)
        {
            var file = MeshSamples.Read(save(sample.Text), "m.dat");
            Assert.Equal(sample.Measure, file.Measure, 1e-14);
            Assert.Empty(file.Warnings);
            var (group, facets) = Assert.Single(file.Boundaries);
            Assert.Equal(1, facets);
            Assert.True(group.Label is "inlet" or "7");
            Assert.Equal(file.Cells == 1 ? 0.5 : 1, file.Mesh.FacetsOf(group.Label).Sum(file.Mesh.FacetMeasure), 1e-14);
            Assert.All(file.Mesh.FacetsOf(group.Label).Select(file.Mesh.FacetCentre),
                centre => Assert.Equal(0, sample.Text == Abaqus ? centre.Y - 2 : centre.X, 1e-14));
        }
    });

    [Fact]
    public void TetGensNodesAndMarkersAreRead()
    {
        var file = MeshSamples.Read(TetGen, "m.1.face");
        Assert.Equal(("TetGen", 2), (file.Format, file.Order));
        Assert.Equal(BulgingVolume, file.Measure, 1e-14);
        Assert.Equal([("7", 1), ("5", 1)], file.Boundaries.Concat(file.Regions).Select(pair => (pair.Item1.Label, pair.Item2)));
    }

    [Fact]
    public void SetsMayHoldSetsAndRanges() =>
        Assert.Equal([("Roof", 1), ("All of it", 4)], MeshSamples.Read(Abaqus).Regions.Select(pair => (pair.Group.Label, pair.Cells)));

    // The centres are those of the faces that the manual of CalculiX lists, before the instance is moved.
    [Theory]
    [InlineData(1, "0.5 0.5 0, 0.5 0.5 1, 0.5 0 0.5, 1 0.5 0.5, 0.5 1 0.5, 0 0.5 0.5")]
    [InlineData(2, "0.5 0 1.333, 0.5 1 1.333, 0.5 0.5 1, 0.75 0.5 1.5, 0.25 0.5 1.5")]
    [InlineData(4, "1.333 0.5 0.167, 1.167 0.5 -0.333, 1.5 0.667 -0.167, 1.5 0.333 -0.167")]
    public void AbaqusNumbersTheFacesOfEachKind(int element, string centres)
    {
        var found = Enumerable.Range(1, centres.Split(", ").Length).Select(side =>
        {
            string text = Abaqus.Replace("_inlet_S6, S6", $"House-1.{element}, S{side}")
                .Replace(" 2., 0., 0.\n", "0\n").Replace("90.", "0");
            var mesh = MeshSamples.Read(text).Mesh;
            Point[] corners = [.. mesh.RootTags.SelectMany(tag => tag.Vertices).Distinct().Select(vertex => mesh.Vertices[vertex])];
            var (x, y, z) = corners.Aggregate((a, b) => a + b) / corners.Length;
            return FormattableString.Invariant($"{x:0.###} {y:0.###} {z:0.###}");
        });
        Assert.Equal(centres, string.Join(", ", found));
    }

    [Fact]
    public void ASideInTwoNodeSetsIsPointedOut() =>
        Assert.Contains("'inlet' and 'walls'", Assert.Single(MeshSamples.Read(PlaneAbaqus + "*NSET, NSET=walls\n1, 2, 5, 6\n").Warnings));

    [Fact]
    public void AUnitOtherThanTheMetreIsPointedOut() => Assert.Contains(
        "domain.scale = 0.001", Assert.Single(MeshSamples.Read(Unv.Replace("    1.0000000000000000E+0", " 1.0E+3")).Warnings));

    [Theory]
    [InlineData(Abaqus, "*End Instance", "*End Instance\n*Instance, name=b, part=House", "several parts or instances")]
    [InlineData(Abaqus, "*Node Output", "*Include, input=more.inp", "other files are not read")]
    [InlineData(Abaqus, "C3D4", "U1", "the element type 'U1' cannot be read")]
    [InlineData(Abaqus, "S6, S6", "S6, S7", "from S1 to S6")]
    [InlineData(Abaqus, "ROOF", "attic", "'attic' is neither a number nor a set")]
    [InlineData(Abaqus, "2., .5, .5", "2,0, 0,5, 0", "write decimals with a point")]
    [InlineData(Abaqus, "4, 2, 3, 11, 12", "3, 2, 3, 11, 12", "has the number of another element")]
    [InlineData(Su2, "NDIME=3", "NZONE= 2\nNDIME=3", "several zones")]
    [InlineData(Su2, "NMARK= 1", "NMARK= 2", "truncated")]
    [InlineData(Su2, "NELEM= 4", "NELEM= 3", "more items than it declares")]
    [InlineData(Su2, "9 0 3 7 4", "3 0 3", "no side of a cell in 3 dimensions")]
    [InlineData(Unv, "       118", "       117", "the descriptor 117")]
    [InlineData(Unv, "3         0         0\n    -1", "3", "truncated")]
    public void WhatCannotBeReadIsNamedWithItsLine(string sample, string old, string replacement, string words)
    {
        string message = Assert.Throws<InputException>(() => MeshSamples.Read(sample.Replace(old, replacement))).Message;
        Assert.Matches(@"m\.msh:\d+:\d+: ", message);
        Assert.Contains(words, message);
    }

    [Theory]
    [InlineData("part.dat", "solid part\nfacet normal 0 0 1\n", "a surface without a volume")]
    [InlineData("part.STL", "\0\0\0binary", "Surface Loop(1)")]
    [InlineData("part.dat", "ISO-10303-21;\nHEADER;\n", "gmsh FILE -3")]
    [InlineData("part.med", "\u0001HDF", "export the mesh as UNV")]
    public void GeometriesAreToldHowToBecomeMeshes(string name, string text, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => MeshSamples.Read(Encoding.UTF8.GetBytes(text), name)).Message);

    [Fact]
    public void MutatedFilesGiveAValidMeshOrAMessage()
    {
        const int Trials = 2000;
        using var workspace = new Workspace();
        Assert.InRange(Enumerable.Range(0, Trials).Count(seed => MeshMutations.Try(seed, workspace[""])), Trials / 50, Trials / 2);
    }

    [Fact]
    public void TheCommandGivesASolidsDimensionAndVolume()
    {
        using var workspace = new Workspace();
        File.WriteAllText(workspace["house.su2"], Su2);
        var json = Workspace.Command("mesh", workspace["house.su2"], "--json").Json;
        Assert.Equal((3, 4, 14), ((int)json["dimension"], (int)json["cells"], (int)json["boundary_faces"]));
        Assert.Equal(HouseVolume, (double)json["volume"], 1e-14);
        Assert.Contains("(0, 0, -1) to (2, 1, 2); volume", Workspace.Command("mesh", workspace["house.su2"]).Output);
    }
}
