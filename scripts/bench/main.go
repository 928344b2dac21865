// Command bench measures edgesim over FIX beside a stock quickfix-go acceptor and
// a TCP echo, and prints the ratios. Each acceptor is a process of its own. They
// take turns, and each figure is the median of the rounds.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"time"
)

type settings struct {
	edgesim               string
	orders, pings, rounds int
	idle                  time.Duration
}

func main() {
	var s settings
	peer := flag.String("peer", "", "be the `baseline` or the echo, instead of measuring")
	flag.StringVar(&s.edgesim, "edgesim", "./edgesim", "the binary to measure")
	flag.IntVar(&s.orders, "orders", 100_000, "orders in a pipelined run")
	flag.IntVar(&s.pings, "pings", 10_000, "orders in a run with one in flight")
	flag.IntVar(&s.rounds, "rounds", 3, "how often to repeat each run")
	flag.DurationVar(&s.idle, "idle", 30*time.Second, "how long to watch the idle exchange")
	flag.Parse()

	var err error
	switch *peer {
	case "echo":
		err = echo()
	case "baseline":
		err = baseline()
	default:
		err = s.measure()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (s settings) measure() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	fmt.Fprintf(os.Stdout, "%s/%s, %d cores shared with the load tool, %s; the median of %d rounds\n\n",
		runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version(), s.rounds)
	if err := s.compare(ctx, os.Stdout); err != nil {
		return err
	}
	return s.watchIdle(ctx, os.Stdout)
}
