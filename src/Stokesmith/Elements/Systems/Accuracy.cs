namespace Stokesmith.Elements.Systems;

/// <summary>How well a linear system must be solved. Factors give their best unless it is <see cref="Rough"/>.</summary>
internal enum Accuracy
{
    /// <summary>For a step that the next one corrects.</summary>
    Rough,

    /// <summary>For a dual solution, which only weighs residuals.</summary>
    Fair,

    /// <summary>For an answer.</summary>
    Full,
}

/// <summary>Solves with a matrix or its transpose. Entries after the matrix's own are copied.</summary>
internal delegate double[] SparseSolve(double[] rightSide, bool transposed, Accuracy accuracy);
