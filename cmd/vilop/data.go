package main

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/vilop/vilop/dataplane"
	"github.com/vilop/vilop/internal/keysource"
	"github.com/vilop/vilop/internal/mail"
)

// dataFlags adds some of the data plane's settings to a command.
type dataFlags func(*cobra.Command, *dataplane.Config)

// withData gives a command groups of flags, and runs it with the configuration that they make.
func withData(command *cobra.Command, run func(*cobra.Command, dataplane.Config) error, groups ...dataFlags) *cobra.Command {
	config := dataplane.Config{Version: version()}
	command.Flags().StringVar(&config.DB, "db", "", "`URL` of the application's database")
	fromEnvironment(command, "db")
	require(command, "db")
	for _, add := range groups {
		add(command, &config)
	}
	if command.Args == nil {
		command.Args = cobra.NoArgs
	}
	command.RunE = func(command *cobra.Command, _ []string) error {
		config.Logger = newLogger(command)
		return run(command, config)
	}
	return command
}

func manifestFlags(command *cobra.Command, config *dataplane.Config) {
	command.Flags().StringVar(&config.Manifest, "manifest", defaultManifestPath, "the manifest `file`")
	fromEnvironment(command, "manifest")
}

func trustFlags(command *cobra.Command, config *dataplane.Config) {
	command.Flags().StringSliceVar(&config.TrustedApprovers, "trusted-approvers", nil, "public `keys`, of which one must have signed the manifest's approval")
	fromEnvironment(command, "trusted-approvers")
}

func optionalKeyFlags(command *cobra.Command, config *dataplane.Config) {
	flags := command.Flags()
	flags.StringVar(&config.MasterKey, "master-key", "", "`reference` to the vault's master key: "+keysource.Usage())
	flags.StringVar(&config.PreviousMasterKey, "previous-master-key", "", "`reference` to the master key that a rotation replaces")
	flags.StringVar(&config.HMACKey, "hmac-key", "", "`reference` to the key of the blind indexes")
	flags.StringVar(&config.KeyDB, "key-db", "", "`URL` of a separate database for the parcels' keys")
	fromEnvironment(command, "master-key", "previous-master-key", "hmac-key", "key-db")
}

func keyFlags(command *cobra.Command, config *dataplane.Config) {
	optionalKeyFlags(command, config)
	require(command, "master-key", "hmac-key")
}

func controlPlaneFlags(command *cobra.Command, config *dataplane.Config) {
	flags := command.Flags()
	flags.StringVar(&config.ControlPlane, "control-plane", "", "`URL` of the control plane")
	flags.StringVar(&config.Credential, "worker-credential", "", "the source's worker `credential`; prefer the variable, which other users cannot see")
	flags.StringVar(&config.ControlPlaneCA, "control-plane-ca", "", "PEM `file` of the authorities that vouch for the control plane")
	flags.BoolVar(&config.AllowHTTP, "allow-http", false, "allow plain HTTP to a control plane that is not on loopback")
	fromEnvironment(command, "control-plane", "worker-credential", "control-plane-ca", "allow-http")
	require(command, "control-plane", "worker-credential")
}

func mailFlags(command *cobra.Command, config *dataplane.Config) {
	command.Flags().StringVar(&config.Mail, "mail", "", "`where` notices and warnings go: "+mail.Usage)
	command.Flags().StringVar(&config.MailFrom, "mail-from", "", "the sender's `address`")
	fromEnvironment(command, "mail", "mail-from")
}

func timeoutFlags(command *cobra.Command, config *dataplane.Config) {
	command.Flags().DurationVar(&config.LockTimeout, "lock-timeout", dataplane.DefaultLockTimeout, "longest wait for a lock that the application holds")
	command.Flags().DurationVar(&config.StatementTimeout, "statement-timeout", dataplane.DefaultStatementTimeout, "longest run of one statement")
	fromEnvironment(command, "lock-timeout", "statement-timeout")
}

func horizonFlags(command *cobra.Command, config *dataplane.Config) {
	command.Flags().DurationVar(&config.BackupHorizon, "backup-horizon", dataplane.DefaultBackupHorizon,
		"age of the oldest backup that could be restored; what a replay needs expires then")
	fromEnvironment(command, "backup-horizon")
}

func paceFlags(command *cobra.Command, config *dataplane.Config) {
	flags := command.Flags()
	flags.IntVar(&config.BatchSize, "batch-size", dataplane.DefaultBatchSize, "most subjects in one transaction")
	flags.IntVar(&config.Concurrency, "concurrency", dataplane.DefaultConcurrency, "most transactions at a time")
	flags.DurationVar(&config.Pause, "pause", 0, "rest after each batch, to leave the database to the application")
	flags.IntVar(&config.DrainAbove, "drain-above", dataplane.DefaultDrainAbove, "`rows` above which a subject's leaf tables are emptied in several transactions")
	fromEnvironment(command, "batch-size", "concurrency", "pause", "drain-above")
}

func authorFlags(command *cobra.Command, author *dataplane.Author) {
	command.Flags().StringVar(&author.By, "by", "", "your `name`, which goes into the ledger")
	command.Flags().StringVar(&author.Reason, "reason", "", "`why`, such as a case's reference")
	require(command, "by", "reason")
}

// newProgress draws a bar, which ends its line when it is full.
func newProgress(out io.Writer, total int64, unit string) *progressbar.ProgressBar {
	return progressbar.NewOptions64(total, progressbar.OptionSetWriter(out), progressbar.OptionSetDescription(unit), progressbar.OptionShowCount(),
		progressbar.OptionThrottle(200*time.Millisecond), progressbar.OptionSetPredictTime(false), progressbar.OptionSetWidth(30),
		progressbar.OptionOnCompletion(func() { _, _ = io.WriteString(out, "\n") }))
}
