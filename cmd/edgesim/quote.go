package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edgesim/edgesim/internal/control/api"
	"github.com/edgesim/edgesim/internal/ticket"
	"github.com/edgesim/edgesim/market"
)

func init() { register(newQuoteCommand) }

const defaultQuoteSize = 100

func newQuoteCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quote SYMBOL [VENUE BID x ASK]",
		Short: "Show a symbol's quotes, or set an exchange's",
		Long: `Quote prints the NBBO and each exchange's quote. Given a venue, it first replaces
that venue's quote, and lists the symbol if it is new.

A side is PRICE, for a size of 100; SIZE @ PRICE; or none.`,
		Example: `  edgesim quote AAPL
  edgesim quote ZVZZT NYSE 10.00 x 10.01
  edgesim quote ZVZZT NASDAQ 500 @ 10.00 x none`,
		Args: cobra.MinimumNArgs(1),
	}
	return remoteCommand(cmd, func(ctx context.Context, r remote, args []string) error {
		var symbol api.Symbol
		var err error
		if len(args) == 1 {
			err = r.Get(ctx, api.Path("symbols", args[0]), &symbol)
		} else if quote, bad := parseQuote(strings.Join(args[2:], " ")); bad != nil {
			err = exitError{exitUsage, fmt.Errorf("%w; a quote is written as 500 @ 10.00 x 300 @ 10.01", bad)}
		} else {
			err = r.Call(ctx, http.MethodPut, api.Path("quotes", args[0], args[1]), quote, &symbol)
		}
		if err == nil {
			printQuotes(cmd.OutOrStdout(), symbol)
		}
		return err
	})
}

func parseQuote(text string) (api.Quote, error) {
	bidText, askText, ok := strings.Cut(strings.ToLower(text), "x")
	if !ok {
		return api.Quote{}, fmt.Errorf("%q has no x between its bid and its offer", text)
	}
	bid, err := parseLevel(bidText, "the bid")
	if err != nil {
		return api.Quote{}, err
	}
	ask, err := parseLevel(askText, "the offer")
	return api.Quote{Bid: bid.Price, BidSize: bid.Size, Ask: ask.Price, AskSize: ask.Size}, err
}

func parseLevel(text, what string) (level market.Level, err error) {
	words := ticket.Split(text)
	if !words.Take("none") {
		level.Size = defaultQuoteSize
		if strings.Contains(text, "@") {
			if level.Size, err = words.Quantity("the size of " + what); err != nil {
				return level, err
			}
			words.Take("@")
		}
		level.Price, err = words.Price(what)
	}
	if err == nil && !words.Empty() {
		err = fmt.Errorf("%q is no part of %s", words.Rest(), what)
	}
	return level, err
}

func printQuotes(out io.Writer, s api.Symbol) {
	table := newTable(out)
	defer table.Flush()
	level := func(size market.Quantity, price market.Price) string {
		if price == 0 {
			return "none"
		}
		return fmt.Sprintf("%d @ %s", size, price)
	}
	line := func(name string, q api.Quote) {
		fmt.Fprintf(table, "%s\t%s\t%s\n", name, level(q.BidSize, q.Bid), level(q.AskSize, q.Ask))
	}
	fmt.Fprintf(table, "%s\tBID\tOFFER\n", s.Symbol)
	line("NBBO", s.NBBO)
	for _, q := range s.Quotes {
		line(q.Venue.String(), q.Quote)
	}
}
