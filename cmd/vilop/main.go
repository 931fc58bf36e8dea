// Command vilop erases people from PostgreSQL databases, keeps what the law requires, and proves it.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

// The groups of `vilop --help`.
const (
	groupTry      = "try"
	groupManifest = "manifest"
	groupData     = "data"
	groupControl  = "control"
	groupEvidence = "evidence"
)

func main() {
	collectLazily()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	code := execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// execute runs one command line and returns its exit code. An error is printed as one line.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.ExecuteContext(ctx); err != nil {
		fmt.Fprintln(stderr, "vilop:", strings.Join(strings.Fields(err.Error()), " "))
		return 1
	}
	return 0
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:               "vilop",
		Short:             "Erase a person from PostgreSQL, keep what the law requires, and prove it",
		Version:           version(),
		SilenceUsage:      true,
		SilenceErrors:     true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error { return applyEnvironment(command) },
	}
	add := func(id, title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: id, Title: title})
		for _, command := range commands {
			command.GroupID = id
			root.AddCommand(command)
		}
	}
	add(groupTry, "Try it:",
		newDemoCommand(),
		newDevCommand(),
	)

	add(groupManifest, "Write and review a manifest:",
		newIntrospectCommand(),
		newApproveCommand(),
		newCheckCommand(),
		newPlanCommand(),
		newScanCommand(),
		newInactiveCommand(),
		newManifestSchemaCommand(),
	)

	add(groupData, "Run the data plane:",
		newWorkerCommand(),
		newDoctorCommand(),
		newVaultCommand(),
		newHoldCommand(),
		newStepCommand(),
		newAccessCommand(),
		newBreachNoticesCommand(),
		newReplayCommand(),
		newBlindIndexCommand(),
	)

	add(groupControl, "Run the control plane:",
		newServeCommand(),
		newMigrateCommand(),
		newTenantCommand(),
		newSourceCommand(),
		newOperatorCommand(),
		newWebhookCommand(),
		newIntegrationCommand(),
		newAlertCommand(),
		newIncidentCommand(),
		newAuditCommand(),
		newKeyCommand(),
		newKeygenCommand(),
	)

	add(groupEvidence, "Check the evidence:",
		newCertificateCommand(),
		newLedgerCommand(),
		newWitnessCommand(),
	)
	explainArguments(root)
	return root
}

// explainArguments adds a command's form to cobra's complaint, which has only a count.
func explainArguments(command *cobra.Command) {
	if check := command.Args; check != nil && !command.HasSubCommands() {
		command.Args = func(command *cobra.Command, args []string) error {
			if err := check(command, args); err != nil {
				return fmt.Errorf("%w; use it as `%s`", err, command.UseLine())
			}
			return nil
		}
	}
	for _, child := range command.Commands() {
		explainArguments(child)
	}
}

// release is set by the linker in `make dist` and in the image.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
