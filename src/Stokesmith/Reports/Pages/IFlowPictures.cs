using Stokesmith.Flows.Fields;
using Stokesmith.Reports.Drawing;

namespace Stokesmith.Reports.Pages;

/// <summary>What a report shows of a computed flow. Its methods may run at the same time.</summary>
internal interface IFlowPictures
{
    void AddViewer(Page page);

    Markup Speed();

    Markup Pressure();

    /// <summary>The real part of the mode that has this number.</summary>
    Markup Mode(FlowField mode, int number);

    /// <summary>The mesh, with its named boundaries.</summary>
    Markup Cells(string title);
}
