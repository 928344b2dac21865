package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/edgesim/edgesim/config"
	"github.com/edgesim/edgesim/internal/server"
)

const defaultDataDir = "./edgesim-data"

func newServeCommand() *cobra.Command {
	var (
		flags serverFlags
		logs  logFlags
	)
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the exchange",
		Long: `Serve runs EDGX, EDGA and CBOE, and prints how to connect to them.

All that happens is journalled in the data folder, and a restart on the same
folder carries on, even after kill -9. SIGINT and SIGTERM log the clients out
and stop cleanly. Logs go to standard error.`,
		Example: `  edgesim serve
  edgesim serve --feed quiet --clock manual --fresh
  edgesim serve --quotes taq.csv.gz --quotes-speed 10
  EDGESIM_TOKEN=s3cret edgesim serve --fix 0.0.0.0:9878 --http 0.0.0.0:8080`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options, err := flags.load()
			if err != nil {
				return err
			}
			if options.Quotes != "" && options.Feed == server.Live && cmd.Flags().Changed("feed") {
				return errors.New("--quotes takes the place of the live feed; leave out --feed live")
			}
			log, flush, err := logs.open(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			defer flush()
			options.Log = log
			return serve(cmd, options)
		},
	}
	flags.bind(cmd)
	logs.bind(cmd)
	f, o := cmd.Flags(), &flags.options
	f.StringVar(&o.DataDir, "data", defaultDataDir, "the `DIR` that holds the journal and snapshots; \"\" keeps nothing")
	f.BoolVar(&o.Fresh, "fresh", false, "discard the state in the data folder first")
	f.BoolVar(&o.AcceptReplay, "accept-replay", false, "carry on even if the journal replays to other events than were reported")
	f.TextVar(&o.Feed, "feed", o.Feed, "`live|quiet`: seeded moving quotes, or none until told")
	f.TextVar(&o.Clock, "clock", o.Clock, "`wall|manual`: real time, or 10:00 ET until advanced")
	f.Uint64Var(&o.Seed, "seed", 1, "seed `N` of the feed, the venues and the DRT draws")
	f.StringVar(&o.Quotes, "quotes", "", "replay the per-exchange quotes in `FILE`, in place of the feed")
	f.Float64Var(&o.QuoteOptions.Speed, "quotes-speed", 1, "replay `N` times as fast as the file's own times")
	f.StringVar((*string)(&o.QuoteOptions.Symbol), "quotes-symbol", "ZVZZT", "the `SYMBOL` of a quote file that has no such column")
	completeWith(cmd, "feed", "live", "quiet")
	completeWith(cmd, "clock", "wall", "manual")
	return cmd
}

func serve(cmd *cobra.Command, options server.Options) error {
	s, err := server.Start(options)
	if err != nil {
		return err
	}
	fmt.Fprint(cmd.OutOrStdout(), s.Card())
	options.Log.Info().Str("fix", s.FIXAddr()).Str("http", s.HTTPAddr()).Msg("ready")
	select {
	case <-cmd.Context().Done():
	case <-s.Done():
	}
	options.Log.Info().Msg("stopping")
	return s.Close()
}

// serverFlags are the flags of every command that runs an exchange.
type serverFlags struct {
	options    server.Options
	configPath string
}

func (s *serverFlags) bind(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&s.configPath, "config", "", "a YAML `FILE` laid over the defaults; see 'edgesim config'")
	f.StringVar(&s.options.FIXAddr, "fix", server.DefaultFIXAddr, "the `ADDR` for FIX; port 0 picks a free one")
	f.StringVar(&s.options.HTTPAddr, "http", server.DefaultHTTPAddr, "the `ADDR` for the console and the control API")
	f.BoolVar(&s.options.Insecure, "insecure", false, "listen beyond loopback without a token")
}

// load reads the configuration, whose token gives way to the environment's.
func (s *serverFlags) load() (server.Options, error) {
	options := s.options
	c, err := config.Load(s.configPath)
	if err != nil {
		return options, err
	}
	c.HTTP.Token = cmp.Or(os.Getenv("EDGESIM_TOKEN"), c.HTTP.Token)
	options.Config, options.Version = c, version()
	return options, nil
}

// completeWith has the shell offer a flag's values.
func completeWith(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
