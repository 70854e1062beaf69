using Stokesmith.Files.Cases;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Flows.Settings;

namespace Stokesmith.Files;

/// <summary>Whether any and whether all of a command's runs ask for PETSc. That must be known before a case is read in earnest.</summary>
internal sealed record SolverUse(bool Any, bool All)
{
    /// <summary>Null if the settings do not tell, and the file is missing or is a pipe, which can be read only once.</summary>
    /// <param name="sweep">The key of a sweep with its values, or null.</param>
    public static SolverUse? Of(string path, IReadOnlyList<Setting> settings, Setting? sweep)
    {
        string? text = Glance(path);
        List<bool> asked = [];
        foreach (string value in sweep is null ? [""] : Setting.SplitList(sweep.Value))
        {
            // Faults are left to the true reading.
            var faults = new CaseFaults();
            if (TomlTree.Read(text ?? "", path, faults) is not { } root)
                return new SolverUse(false, false);
            foreach (var setting in sweep is null ? settings : [.. settings, sweep with { Value = value }])
                setting.ApplyTo(root, faults);
            new ShapeCheck(faults).Check(root);
            string? word = root["method"]?["linear_solver"]?.Text;
            if (word is null && text is null)
                return null;
            asked.Add(KeyShape.Fold(word ?? "").Equals(nameof(LinearSolverKind.Petsc), StringComparison.OrdinalIgnoreCase));
        }

        return new SolverUse(asked.Contains(true), !asked.Contains(false));
    }

    private static string? Glance(string path)
    {
        try
        {
            // A pipe has no length.
            return File.Exists(path) && (File.ResolveLinkTarget(path, true) ?? new FileInfo(path)) is FileInfo { Length: > 0 }
                ? TextFile.Read(path)
                : null;
        }
        catch (Exception exception) when (exception is InputException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
