using Stokesmith.Adaptivity;

namespace Stokesmith.Tool;

internal enum ExitCode { Success = 0, Other = 1, BadInput = 2, Budget = 3, Failed = 4, Interrupted = 130 }

internal static class ExitCodes
{
    public static ExitCode ToExitCode(this RunStatus status) => status switch
    {
        RunStatus.Converged => ExitCode.Success,
        RunStatus.Budget => ExitCode.Budget,
        RunStatus.Failed => ExitCode.Failed,
        _ => ExitCode.Interrupted,
    };
}
