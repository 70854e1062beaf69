return new System.CommandLine.RootCommand("Incompressible flow with error bars.").Parse(args).Invoke();
