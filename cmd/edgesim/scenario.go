package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edgesim/edgesim/internal/scenario"
)

func newScenarioCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scenario",
		Short: "Run, list and show transcripts of orders and their reports",
		Long: `A scenario is a plain-text transcript: orders, quotes and clock steps, each
followed by the reports that it must cause. The built-in ones prove each
trading rule. docs/scenarios.md describes the format.`,
		Example: `  edgesim scenario run
  edgesim scenario list --match QDP
  edgesim scenario show equities/qdp-examples/1 > mine.scenario`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newScenarioRunCommand(), newScenarioListCommand(), newScenarioShowCommand())
	return cmd
}

// chooseScenarios never returns none, so that running nothing cannot pass.
func chooseScenarios(paths []string, match string) ([]*scenario.Scenario, error) {
	load := scenario.Builtin
	if len(paths) > 0 {
		load = func() ([]*scenario.File, error) { return scenario.Load(paths) }
	}
	files, err := load()
	if err != nil {
		return nil, exitError{exitUsage, err}
	}
	chosen := scenario.Matching(files, match)
	if len(chosen) == 0 {
		return nil, exitError{exitUsage, fmt.Errorf("no scenario has %q in its name, rule or title", match)}
	}
	return chosen, nil
}

func newScenarioListCommand() *cobra.Command {
	var match string
	cmd := &cobra.Command{
		Use:   "list [PATH...]",
		Short: "List scenarios, with the rule that each proves",
		Long:  "List the name, rule and title of each scenario in the files and folders, or of the built-in ones.",
		Example: `  edgesim scenario list
  edgesim scenario list --match '5.35(d)'`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			chosen, err := chooseScenarios(paths, match)
			table := newTable(cmd.OutOrStdout())
			for _, s := range chosen {
				fmt.Fprintf(table, "%s\t%s\t%s\n", s.ID, s.Rule, s.Title)
			}
			return cmp.Or(err, table.Flush())
		},
	}
	cmd.Flags().StringVar(&match, "match", "", "only scenarios with this `text` in their name, rule or title")
	return cmd
}

func newScenarioShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show NAME",
		Short: "Print a built-in scenario",
		Long:  "Print a built-in scenario, or without its number its whole file, in a form that can be saved, changed and run.",
		Example: `  edgesim scenario show equities/qdp-examples/1
  edgesim scenario show equities/qdp-examples > qdp.scenario`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			all, err := chooseScenarios(nil, "")
			if err != nil {
				return err
			}
			for _, s := range all {
				switch strings.TrimSuffix(strings.ToLower(args[0]), scenario.Extension) {
				case s.ID:
					_, err = io.WriteString(cmd.OutOrStdout(), s.Text())
					return err
				case s.File.Name:
					_, err = io.WriteString(cmd.OutOrStdout(), s.File.Text())
					return err
				}
			}
			return exitError{exitUsage, fmt.Errorf("no built-in scenario is named %q; 'edgesim scenario list' gives their names", args[0])}
		},
	}
}
