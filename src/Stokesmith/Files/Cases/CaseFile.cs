using Stokesmith.Adaptivity;
using Stokesmith.Adaptivity.Preparation;
using Stokesmith.Elements.Values;
using Stokesmith.Files.Cases.Outputs;
using Stokesmith.Files.MeshFiles;
using Stokesmith.Files.Stability;
using Stokesmith.Flows;
using Stokesmith.Flows.Boundaries;
using Stokesmith.Formulas;
using Stokesmith.Runtime;

namespace Stokesmith.Files.Cases;

/// <summary>A case file that was read without a fault.</summary>
/// <param name="Text">The file as it was read.</param>
/// <param name="Settings">What the command line changed.</param>
/// <param name="MeshFile">Null unless the domain is one.</param>
internal sealed record CaseFile(
    string Path, string Text, IReadOnlyList<Setting> Settings, CaseNode Root, FlowProblem Problem, MeshFile? MeshFile)
{
    /// <exception cref="InputException">With all faults of the case, each with its place.</exception>
    public static CaseFile Read(string path, params IReadOnlyList<Setting> settings) => Parse(ReadText(path), path, settings);

    public static DecodedText ReadText(string path) =>
        !path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
        && Team.Current.HoldsOnFirst(() => MeshReader.IsMeshFile(path) && File.Exists(path))
        ? throw new InputException("this is a mesh, not a case; name it in a case file, as mesh = \"...\" under [domain]", place: path)
        : TextFile.Open(path);

    /// <param name="path">Names the text in messages; a mesh file is found from here.</param>
    public static CaseFile Parse(string text, string path, params IReadOnlyList<Setting> settings) =>
        Parse(new DecodedText(text), path, settings);

    public static CaseFile Parse(DecodedText text, string path, params IReadOnlyList<Setting> settings)
    {
        try
        {
            var source = Interpret(text.Text, path, settings);
            return text.Warnings(path) is [var warning]
                ? source with { Problem = source.Problem with { Warnings = [warning, .. source.Problem.Warnings] } }
                : source;
        }
        catch (InputException exception) when (text.GuessedLines.Count > 0)
        {
            throw new InputException([.. exception.Faults.Select(fault => text.Explain(fault, path))]);
        }
        catch (OutOfMemoryException)
        {
            throw new InputException("its first mesh does not fit in the memory; use a coarser one", place: path);
        }
    }

    /// <summary>The same faults, found while solving, with their places in this file.</summary>
    public InputException Locate(InputException exception)
    {
        var faults = new CaseFaults();
        foreach (var fault in exception.Faults)
            faults.Locate(fault, Root);
        return faults.ToException();
    }

    /// <summary>The end of a run that met a fault of the case, as when a finer mesh finds a formula not to be a number.</summary>
    /// <exception cref="InputException">No level was finished before it.</exception>
    public RunResult Failed(RunResult? last, InputException exception) =>
        last is null ? throw Locate(exception) : last with { Status = RunStatus.Failed, Message = Locate(exception).Message };

    private static CaseFile Interpret(string text, string path, IReadOnlyList<Setting> settings)
    {
        var faults = new CaseFaults();
        var root = TomlTree.Read(text, path, faults) ?? throw faults.ToException();
        HashSet<string> parametersInFile = [.. root["parameters"]?.Members?.Keys ?? (IEnumerable<string>)[]];
        foreach (var setting in settings)
            setting.ApplyTo(root, faults);
        new ShapeCheck(faults).Check(root);

        var domainReader = new DomainReader(root, path, faults);

        // If the mesh file cannot say whether z is a coordinate, the reading is taken that gives no further fault.
        int dimension = domainReader.Dimension ?? (root["parameters"]?["z"] is null ? 3 : 2);
        var formulas = new CaseFormulas(root["parameters"], Variables.OfField(dimension, TimeReader.Variable(root, faults)), faults);
        var axis = dimension == 2 || domainReader.Dimension is null ? root["domain"]?["axis"] : null;
        var values = new CaseValues(formulas, faults)
        {
            Frame = Frame.Cartesian(dimension) with { Axis = CaseValues.Choice<Revolution>(axis) ?? Revolution.None },
            TakesSwirl = axis is not null,
            IsPerDepth = dimension == 2 && axis is null && root["domain"]?["depth"] is null,
            IsDimensionUnknown = domainReader.Dimension is null,
        };
        var (domain, meshFile) = domainReader.Read(values);
        var draft = new FlowReader(values).Read(root);
        var (conditions, shapes) = new BoundaryReader(values, root, draft.Exact).Read();
        var settingsReader = new SettingsReader(values);
        var outputs = new OutputReader(values, name => IsRegion(name, root, meshFile));
        var quantities = outputs.Quantities(root["quantity"]);
        if (draft.HasConvection && root["fluid"]?["density"] is null && (formulas.HasUnits || quantities.Exists(q => q.Unit is not null)))
            formulas.Warn("the case has units but no fluid.density, so that is 1 kg/m^3; water has \"998 kg/m^3\"");
        draft = draft with
        {
            Title = root["title"]?.Text is { Length: > 0 } title ? title : null,
            Boundaries = conditions,
            Quantities = quantities,
            Lines = outputs.Lines(root["line"]),
            Time = new TimeReader(values).Settings(root, draft.Exact),
            Method = settingsReader.Method(root["method"]),
            Nonlinear = settingsReader.Nonlinear(root["nonlinear"]),
            Adapt = settingsReader.Adapt(root["adapt"]),
            Warnings = [.. formulas.Warnings, .. meshFile?.Warnings ?? []],
        };
        var stability = new StabilityReader(values, root, more => Interpret(text, path, [.. settings, .. more]).Problem);
        draft = draft with { Stability = stability.Read(draft) };
        formulas.CheckOverrides(parametersInFile);
        var problem = Build(draft, domain, meshFile, shapes, root, faults);
        stability.CheckEnds(draft.Stability);
        faults.ThrowIfAny();
        return new CaseFile(path, text, settings, root, DomainReader.Warned(problem!, meshFile), meshFile);
    }

    // The unit of an integral depends on this, and is checked before there is a mesh.
    private static bool IsRegion(string name, CaseNode root, MeshFile? file) =>
        (file?.Regions.SelectMany(region => region.Group.Labels) ?? [])
        .Concat(root["domain"]?["regions"]?.Items?.Select(region => region["name"]?.Text) ?? [])
        .Any(known => name.Trim().Equals(known?.Trim(), StringComparison.OrdinalIgnoreCase));

    private static FlowProblem? Build(
        FlowDescription draft, IDomain? domain, MeshFile? file, List<BoundaryShape> shapes, CaseNode root, CaseFaults faults)
    {
        // Where a value was refused its default stands in, and what follows from that is not the user's fault.
        bool IsSound(params string[] tables) =>
            faults.Count == 0 || !(root.HasUnknownKey || Array.Exists(tables, table => faults.Touch(table) || root[table]?.HasGap == true));
        bool soundBoundaries = IsSound("boundary", "flow", "exact"), soundMethod = IsSound("method", "flow", "fluid", "adapt");
        List<Fault> found = [];
        var problem = ProblemBuilder.Build(draft, domain, shapes, found);
        if (problem is not null && soundMethod)
            found.AddRange(MethodChecks.Faults(problem));
        foreach (var fault in found)
        {
            if (fault.Key == ProblemBuilder.AllBoundaries ? soundBoundaries : root.Nearest(fault.Key ?? "").Value is not null)
                faults.Locate(MeshSource.Explain(file, fault), root);
        }

        return problem;
    }
}
