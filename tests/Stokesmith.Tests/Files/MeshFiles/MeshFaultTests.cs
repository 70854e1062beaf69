using System.Text;
using Stokesmith.Files;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Meshes;
using static Stokesmith.Tests.Files.MeshFiles.MeshMutations;
using static Stokesmith.Tests.Files.MeshFiles.MeshSamples;

namespace Stokesmith.Tests.Files.MeshFiles;

/// <summary>What the readers refuse.</summary>
public class MeshFaultTests
{
    private const string Square = "0 0, 1 0, 1 1, 0 1";

    [Theory]
    [InlineData("0 0, 1 0, 2 0", "2 0 1 2 3", "m.msh:12:1: triangle 1 at (1, 0) has zero area")]
    [InlineData(Square, "2 0 1 2 2", "has zero area")]
    [InlineData(Square, "3 0 1 2 4 3", "quadrilateral 1 at (0.5, 0.5) is tangled")]
    [InlineData(Square + ", 1.5 0.5", "2 0 1 2 5, 2 0 2 3 5, 2 0 3 4 5, 2 0 4 1 5", "the mesh is tangled")]
    [InlineData("0 0, 1 0, 0 1, 0.5 0.4, 0.5 0.5, 0 0.5", "9 0 1 2 3 4 5 6", "a curved side folds it over")]
    [InlineData(Square + ", 0.5 0.5", "2 0 1 2 3, 2 0 1 5 4, 2 0 5 3 4",
        "triangle 1 at (0.666667, 0.333333) has a hanging node: node 5 at (0.5, 0.5)")]
    [InlineData("0 0, 3 0, 3 1, 0 1, 1 0.333333", "2 0 1 2 3, 2 0 1 5 4, 2 0 5 3 4", "hanging node")]
    [InlineData(Square + ", 2 0", "2 0 1 2 3, 2 0 1 3 4, 2 0 1 5 3", "shared by three cells")]
    [InlineData(Square + ", 0.5 0.2, 2 0.2, 2 2", "3 0 1 2 3 4, 2 0 5 6 7", "crosses itself")]
    [InlineData(Square + ", 0.5 0.1, 0.8 0.1, 0.8 0.3", "3 0 1 2 3 4, 2 0 5 6 7", "meshed twice")]
    [InlineData(Square, "2 0 1 2 9", "m.msh:13:13: there is no node 9")]
    [InlineData(Square, "2 0 1 2 3 4", "too few or too many values")]
    [InlineData("0 0, 1 0, 0,5 1", "2 0 1 2 3", "write decimals with a point")]
    [InlineData("0 0, 1 0, nan 1", "2 0 1 2 3", "finite")]
    [InlineData(Square, "1 1 1 2", "add a Physical Surface")]
    [InlineData(Square, "4 0 1 2 3 4", "tetrahedron 1 at (0.5, 0.5, 0) has zero volume")]
    public void BadCellsAreNamed(string nodes, string elements, string words) => Assert.Contains(words, Refusal(Gmsh(nodes, elements)));

    [Theory]
    [InlineData("$MeshFormat\n4 0 8\n$EndMeshFormat\n", "-format msh41")]
    [InlineData("$NOD\n1\n1 0 0 0\n$ENDNOD\n", "-format msh41")]
    [InlineData("Dimension 3 Vertices 3 0 0 0 1 1 0 0 1 0 1 1 1 Triangles 1 1 2 3 0 End", "gmsh -2")]
    [InlineData("Dimension 3 Vertices 1 0 0 0 1 Tetrahedra 1 1 1 1 1 0 End", "zero volume")]
    [InlineData("1 0 0\n0.5 0.5 0.5 1\n", "mesh the surface or the volume")]
    [InlineData("# vtk DataFile Version 2.0\n", "may lose the boundaries' names")]
    [InlineData("version https://git-lfs.github.com/spec/v1\n", "git lfs pull")]
    [InlineData(" \n", "empty")]
    public void OtherFilesAreToldHowToBecomeReadable(string text, string words) => Assert.Contains(words, Refusal(text));

    [Fact]
    public void TrianglesMissingFilesAreNamed() =>
        Assert.Contains("'m.1.ele'", Assert.Throws<InputException>(() => Read(Triangle(1)[..1], "m.1.node")).Message);

    [Fact]
    public void NoTruncatedFilePassesUnnoticed()
    {
        foreach (byte[] content in Texts.Concat(Binaries).Where(content => !content.AsSpan().TrimEnd("\n"u8).EndsWith("End"u8)))
        {
            for (int length = 0; length < content.Length - 1; length++)
                Assert.Throws<InputException>(() => Read(content[..length]));
        }

        Assert.Contains("truncated", Refusal(Gmsh2[..^30]));
        Assert.Contains("truncated", Refusal(Medit[..^9]));
        Assert.Contains("truncated", Read(Medit[..Medit.IndexOf("\nQuad", StringComparison.Ordinal)]).Warnings[0]);
    }

    [Theory]
    [InlineData("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n@\n1 0 0 0\n")]
    [InlineData("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 2 @ 1 2 3\n")]
    [InlineData("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 @\n1\n")]
    [InlineData("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n@ 0 0 0\n")]
    [InlineData("1 @ 1\n0 0 0\n")]
    [InlineData("Dimension 2\nVertices\n@\n0 0 0\n")]
    public void DeclaredCountsAreNotAllocated(string text)
    {
        foreach (string count in new[] { "99999999", "4000000000000", "-5" })
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Assert.Contains($"declares {count} ", Refusal(text.Replace("@", count)));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
        }
    }

    [Fact]
    public void AHugeFileIsRefusedUnread()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs sparse files");
        var refusal = Assert.Throws<InputException>(() => InFolder(folder =>
        {
            using (var stream = File.Create(Path.Combine(folder, "m.msh")))
                stream.SetLength(Limits.MeshFileBytes + 1L);
            return MeshReader.Read(Path.Combine(folder, "m.msh"));
        }));
        Assert.Contains("limit of 2000 MB", refusal.Message);
    }

    [Fact]
    public void MutatedFilesGiveAValidMeshOrAMessage()
    {
        byte[][] samples = [.. Texts, .. Binaries, Encoding.UTF8.GetBytes(QuarterRing(1, 0.1))];
        const int Trials = 6000;
        int accepted = 0;
        for (int seed = 0; seed < Trials; seed++)
        {
            var random = new Random(seed);
            int sample = seed % (samples.Length + 3);
            var triangle = Triangle(seed % 2);
            if (sample >= samples.Length)
                triangle[sample % 3].Text = Encoding.Latin1.GetString(Mutate(Encoding.Latin1.GetBytes(triangle[sample % 3].Text), random));
            try
            {
                var file = sample < samples.Length ? Read(Mutate(samples[sample], random)) : Read(triangle, "m.1");
                Assert.True(file.Measure > 0 && double.IsFinite(file.Measure) && file.Mesh.FindInvertedCell() is null, $"seed {seed}");
                accepted++;
            }
            catch (InputException refusal)
            {
                Assert.Matches(@"^[^\n]*m\.[^\n]*: [^\n]*$", refusal.Message);
            }
        }

        Assert.InRange(accepted, Trials / 50, Trials / 2);
    }

    private static string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;
}
