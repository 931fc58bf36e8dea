package main

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const environmentAnnotation = "vilop_environment"

// fromEnvironment lets each named flag fall back on a variable: --control-db on VILOP_CONTROL_DB.
func fromEnvironment(command *cobra.Command, names ...string) {
	for _, name := range names {
		variable := "VILOP_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
		flag := command.Flags().Lookup(name)
		flag.Usage += " [$" + variable + "]"
		if flag.Annotations == nil {
			flag.Annotations = map[string][]string{}
		}
		flag.Annotations[environmentAnnotation] = []string{variable}
	}
}

func applyEnvironment(command *cobra.Command) error {
	var failures []error
	var unset []string
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		for _, variable := range flag.Annotations[environmentAnnotation] {
			if value := os.Getenv(variable); value != "" && !flag.Changed && command.Flags().Set(flag.Name, value) != nil {
				// The cause would repeat the value, which may be a secret.
				failures = append(failures, fmt.Errorf("%s is not a valid %s", variable, flag.Value.Type()))
			}
			if _, required := flag.Annotations[cobra.BashCompOneRequiredFlag]; required && !flag.Changed {
				unset = append(unset, variable)
			}
		}
	})
	if len(failures) == 0 && len(unset) > 0 {
		return fmt.Errorf("%w; the environment can give %s", command.ValidateRequiredFlags(), strings.Join(unset, ", "))
	}
	return errors.Join(failures...)
}

// require refuses to run the command without the named flags, given directly or through the environment.
func require(command *cobra.Command, names ...string) {
	for _, name := range names {
		cobra.CheckErr(command.MarkFlagRequired(name))
	}
}

// newLogger writes JSON lines to the command's standard error.
func newLogger(command *cobra.Command) *slog.Logger {
	return slog.New(slog.NewJSONHandler(command.ErrOrStderr(), nil))
}
