package scenario

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	// concurrentRuns is large because a FIX session may sleep for a second as it
	// starts. A run holds about ten descriptors.
	concurrentRuns = 192
	// stepTimeout ends a run in which a step, or the start, hangs.
	stepTimeout = 3 * time.Minute
)

// Run is one variant of a scenario, by one driver.
type Run struct {
	Scenario *Scenario
	Variant  Variant
	Driver   Driver
}

// How says what sets the run apart from the scenario's others.
func (r Run) How() string { return fmt.Sprintf("%s, %s", r.Variant, r.Driver.Name) }

// Result is how a run went.
type Result struct {
	Run
	Took time.Duration
	// Err is the first thing that went wrong, and nil if the run passed.
	Err error

	// failures are all the steps that mismatched.
	failures []Outcome
}

// Plan lists every variant of the scenarios, by every driver.
func Plan(scenarios []*Scenario, drivers ...Driver) []Run {
	var runs []Run
	for _, s := range scenarios {
		for _, driver := range drivers {
			for _, v := range s.Variants {
				runs = append(runs, Run{s, v, driver})
			}
		}
	}
	return runs
}

// Execute performs the runs, many at once, and returns their results in order.
// It calls progress, if that is not nil, from any goroutine as each ends.
func Execute(ctx context.Context, runs []Run, progress func()) []Result {
	results := make([]Result, len(runs))
	var group errgroup.Group
	group.SetLimit(concurrentRuns)
	for i, run := range runs {
		group.Go(func() error {
			began := time.Now()
			result := Result{Run: run}
			result.note(result.perform(ctx))
			result.Took = time.Since(began)
			results[i] = result
			if progress != nil {
				progress()
			}
			return nil
		})
	}
	_ = group.Wait() // a failure is in its Result
	return results
}

func (r *Result) note(err error) {
	if r.Err == nil {
		r.Err = err
	}
}

func (r *Result) perform(ctx context.Context) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	watchdog := time.AfterFunc(stepTimeout, cancel)
	defer watchdog.Stop()

	st, err := Start(ctx, r.Scenario, r.Variant, r.Driver)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, st.Close()) }()
	for !st.Done() {
		watchdog.Reset(stepTimeout)
		o, err := st.Next(ctx)
		if err != nil && !watchdog.Stop() {
			return fmt.Errorf("%w: the step took over %s", err, stepTimeout)
		} else if err != nil {
			return err
		}
		if o.Mismatch != nil {
			r.note(o.Mismatch)
			r.failures = append(r.failures, o)
		}
	}
	return nil
}
