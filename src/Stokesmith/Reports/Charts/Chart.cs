namespace Stokesmith.Reports.Charts;

/// <summary>A point of a curve. One that the axes cannot show, such as NaN, breaks the curve.</summary>
/// <param name="Error">Half the length of its error bar.</param>
internal sealed record ChartPoint(double X, double Y, double Error = 0)
{
    /// <summary>Whether its marker is left open, for a value that is less to be trusted.</summary>
    public bool Hollow { get; init; }

    /// <summary>What the pointer shows on its marker, instead of the coordinates.</summary>
    public string? Hint { get; init; }
}

/// <summary>A band is a line, with its points' errors shaded around it.</summary>
internal enum CurveStyle { MarkedLine, Line, Dashes, Marks, Band }

/// <param name="Name">For the legend; null leaves it out there.</param>
/// <param name="Colour">The number of its colour and marker.</param>
internal sealed record ChartCurve(string? Name, int Colour, IReadOnlyList<ChartPoint> Points, CurveStyle Style = CurveStyle.MarkedLine);

internal sealed record Chart(string Title, string XLabel, string YLabel, IReadOnlyList<ChartCurve> Curves)
{
    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Names that stand for x = 0, 1, 2, ...</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>The values of y to show, if not all.</summary>
    public ValueRange? Range { get; init; }

    /// <summary>Short lines under the legend.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool Shows(ChartPoint point) => double.IsFinite(point.X + point.Y) && (!LogX || point.X > 0) && (!LogY || point.Y > 0);
}
