using System.Reflection;
using System.Reflection.Emit;
using Stokesmith.Estimators.Proven;
using Stokesmith.Files.Cases.Keys;
using Stokesmith.Tests.Tool;

namespace Stokesmith.Tests;

/// <summary>Holds the library's structure, from the types that its compiled code names.</summary>
public class LayeringTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private const int MostFilesInAFolder = 22;

    // Each may use those before it. The root namespace, which has the public types, comes last.
    private static readonly string[] Layers =
    [
        "Runtime", "Algebra", "Formulas", "Geometry", "Meshes", "Elements", "Flows", "Iterations", "Schemes", "Estimators", "Methods",
        "Bounds", "Adaptivity", "Files", "Reports", "Reproduction", "",
    ];

    // These choose between plane code and any other, so they may name both.
    private static readonly string[] Factories =
    [
        "DomainKeys", "CheckpointFile", "DomainReader", "MeshReader", "Method", "PreparedProblem", "Proofs", "Refiners", "Singularities",
        "IGivenFluxes", "ExtrudedDomain", "ShapeSaver", "ShapeLoader",
    ];

    private static readonly Dictionary<short, OpCode> OpCodeOf =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value);

    private static readonly Assembly Library = typeof(Simulation).Assembly;

    private static readonly (Type User, Type Used)[] Uses =
        [.. Library.GetTypes().Where(IsOurs).SelectMany(type => NamedBy(type).SelectMany(Parts).Distinct().Select(used => (type, used)))];

    [Fact]
    public void EveryNamespaceIsALayer() => Assert.DoesNotContain(Library.GetTypes().Where(IsOurs), type => Rank(type) < 0);

    [Fact]
    public void ALayerUsesOnlyThoseBeforeIt()
    {
        var upwards = Uses.Where(use => IsOurs(use.Used) && use.Used != typeof(InputException) && Rank(use.Used) > Rank(use.User));
        Assert.Equal("", string.Join('\n', upwards.Select(use => $"{use.User} uses {use.Used}")));

        // This use stands only inside a method's body.
        Assert.Contains((typeof(Stokesmith.Files.CaseRun), typeof(Stokesmith.Adaptivity.AdaptiveLoop)), Uses);
    }

    [Fact]
    public void OnlyTheRootNamespaceIsPublic() =>
        Assert.All(Library.GetExportedTypes(), type => Assert.Equal("Stokesmith", type.Namespace));

    // A checkpoint holds what a proof found earlier.
    [Fact]
    public void OnlyTheProofsMakeABound()
    {
        Type[] proven = [typeof(Bound), typeof(BoundedAssessment), typeof(QuantityBound), typeof(APrioriConstants)];
        var makers = Library.GetTypes().Where(type => IsOurs(type) && !proven.Contains(type)).Where(type => type.GetMembers(Declared)
            .SelectMany(Referenced).Any(member => member is ConstructorInfo made && proven.Contains(made.DeclaringType))).ToList();
        Assert.NotEmpty(makers);
        Assert.All(makers, type => Assert.True(Layers[Rank(type)] == "Bounds" || type.Name == "StoredLevel", type.Name));
    }

    // MPI and PETSc have nowhere else to say why a process ends.
    [Fact]
    public void OnlyTheDistributedSolverKnowsTheConsole() =>
        Assert.DoesNotContain(Uses, use => use.Used == typeof(Console) && use.User.Namespace != "Stokesmith.Algebra.Distributed");

    // PlaneExceptions.txt lists the shared types that do not keep this rule yet. Nothing may be added to it.
    [Fact]
    public void OnlyPlaneCodeAndFactoriesNameAPlaneType()
    {
        var users = Uses.Where(use => IsOurs(use.Used) && IsPlane(use.Used) && !IsPlane(use.User))
            .ToLookup(use => Outermost(use.User).Name, use => Outermost(use.Used).Name);
        string[] allowed = [.. Factories, .. File.ReadAllLines(Workspace.Source("tests/Stokesmith.Tests/PlaneExceptions.txt"))];
        string[] faults =
        [
            .. users.Where(user => !allowed.Contains(user.Key)).Select(user => $"{user.Key} names {string.Join(", ", user.Distinct())}"),
            .. allowed.Where(name => !users.Contains(name)).Select(name => $"{name} names no plane type; take it off its list"),
        ];
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Fact]
    public void NoTwoTypesShareAName()
    {
        var twins = Library.GetTypes().Where(type => IsOurs(type) && !type.FullName.Contains('<'))
            .GroupBy(type => type.Name.Split('`')[0]).Where(group => group.Count() > 1);
        string[] faults = [.. twins.Select(group => string.Join(" and ", group))];
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    [Fact]
    public void NoFolderIsCrowded()
    {
        string source = Workspace.Source("src");
        var folders = Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(source, file))
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Any(part => part is "bin" or "obj"))
            .CountBy(Path.GetDirectoryName).ToList();
        Assert.NotEmpty(folders);
        Assert.DoesNotContain(folders, folder => folder.Value > MostFilesInAFolder);
    }

    // All proofs, and all the papers that are reproduced, are about plane flows.
    private static bool IsPlane(Type type) =>
        type.Namespace.Split('.') is var parts && (parts.Contains("Plane") || parts is [_, "Bounds" or "Reproduction", ..]);

    private static Type Outermost(Type type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    private static bool IsOurs(Type type) =>
        type.Assembly == Library && type.Namespace?.StartsWith("Stokesmith", StringComparison.Ordinal) == true;

    private static int Rank(Type type) => Array.IndexOf(Layers, type.Namespace.Split('.').ElementAtOrDefault(1) ?? "");

    private static IEnumerable<Type> Parts(Type type) =>
        type is null || type.IsGenericParameter || type.IsFunctionPointer ? []
        : type.HasElementType ? Parts(type.GetElementType())
        : type.IsConstructedGenericType ? type.GenericTypeArguments.SelectMany(Parts).Append(type.GetGenericTypeDefinition())
        : [type];

    private static IEnumerable<Type> NamedBy(Type type) =>
        [type.BaseType, .. type.GetInterfaces(), .. type.GetMembers(Declared).SelectMany(member => Signature(member).Concat(Body(member)))];

    private static IEnumerable<Type> Signature(MemberInfo member) => member switch
    {
        Type type => [type],
        FieldInfo field => [field.DeclaringType, field.FieldType],
        MethodBase method =>
        [
            method.DeclaringType, (method as MethodInfo)?.ReturnType,
                .. method.GetParameters().Select(parameter => parameter.ParameterType),
            .. method.IsGenericMethod ? method.GetGenericArguments() : [],
        ],
        _ => [],
    };

    private static List<Type> Body(MemberInfo member)
    {
        if (member is not MethodBase method || method.GetMethodBody() is not { } body)
            return [];
        List<Type> types = [.. body.LocalVariables.Select(local => local.LocalType)];
        types.AddRange(body.ExceptionHandlingClauses.Where(clause => clause.Flags == default).Select(clause => clause.CatchType));
        return [.. types, .. Referenced(member).SelectMany(Signature)];
    }

    // The fields, methods and types that the code of a member names.
    private static List<MemberInfo> Referenced(MemberInfo member)
    {
        List<MemberInfo> members = [];
        if (member is not MethodBase method || method.GetMethodBody() is not { } body)
            return members;
        Type[] ofType = method.DeclaringType.GetGenericArguments(), ofMethod = method.IsGenericMethod ? method.GetGenericArguments() : null;
        byte[] code = body.GetILAsByteArray();
        for (int at = 0; at < code.Length;)
        {
            var operation = OpCodeOf[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += operation.Size;
            if (operation.OperandType is OperandType.InlineField or OperandType.InlineMethod or OperandType.InlineType
                or OperandType.InlineTok)
                members.Add(method.Module.ResolveMember(BitConverter.ToInt32(code, at), ofType, ofMethod));
            at += operation.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(code, at),
                _ => 4,
            };
        }

        return members;
    }
}
