package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vilop/vilop/controlplane"
	"github.com/vilop/vilop/internal/keysource"
)

// deskFlags adds the rights desk's settings to `serve` and `dev`. The latter has no limits unless they are given.
func deskFlags(command *cobra.Command, config *controlplane.DeskConfig) {
	var key string
	perAddress, perMailbox := controlplane.DefaultCasesPerAddress, controlplane.DefaultAcknowledgementsPerMailbox
	if command.Name() == "dev" {
		perAddress, perMailbox = 0, 0
	}
	flags := command.Flags()
	flags.StringVar(&key, "anthropic-key", "", "`reference` to an Anthropic API key, such as env:NAME or file:PATH; without it no message leaves the machine")
	flags.StringVar(&config.AnthropicModel, "anthropic-model", controlplane.DefaultAnthropicModel, "the `model` that classifies cases and drafts replies")
	flags.StringVar(&config.AnthropicURL, "anthropic-url", "", "base `URL` of a gateway to use in place of Anthropic's API")
	flags.IntVar(&config.CasesPerAddress, "case-rate-limit", perAddress, "`cases` an hour from one address through the public form; 0 for no limit")
	flags.IntVar(&config.AcknowledgementsPerMailbox, "acknowledgement-limit", perMailbox, "`mails` a day that acknowledge a case to one mailbox; 0 for no limit")
	flags.BoolVar(&config.NoPublicForm, "no-public-form", false, "turn off the form at /grievance and its API route; operators can still record cases")
	fromEnvironment(command, "no-public-form", "anthropic-key", "anthropic-model", "anthropic-url", "case-rate-limit", "acknowledgement-limit")
	command.PreRunE = func(command *cobra.Command, _ []string) (err error) {
		if key == "" {
			return nil
		}
		if config.AnthropicKey, err = keysource.ReadSecret(command.Context(), key); err != nil {
			return fmt.Errorf("--anthropic-key: %w", err)
		}
		return nil
	}
}
