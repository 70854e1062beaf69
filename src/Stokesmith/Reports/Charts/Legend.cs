using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Charts;

/// <summary>Names beside their symbols, in as many rows as they need.</summary>
internal sealed class Legend(double left, double top, double width)
{
    private const double RowHeight = 18, SymbolWidth = 28;

    private double x;

    public Markup Content { get; } = new();

    public double Bottom { get; private set; } = top;

    /// <param name="symbol">Drawn about the origin, 22 wide.</param>
    public void Add(Markup symbol, string name)
    {
        name = Svg.Fit(name, width - SymbolWidth);
        if (x == 0 || x + SymbolWidth + Svg.Width(name) > width)
        {
            x = 0;
            Bottom = Bottom + RowHeight;
        }
        Content.Add($"""<g transform="translate({left + x + 11} {Bottom - 8})">{symbol}<text x="16" y="4">{name}</text></g>""");
        x += SymbolWidth + Svg.Width(name) + 10;
    }
}
