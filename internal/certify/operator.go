package certify

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/edgesim/edgesim/internal/certify/report"
)

// Report returns a copy of the results so far.
func (r *Run) Report() report.Report {
	r.mu.Lock()
	defer r.mu.Unlock()
	results := r.report
	results.Updated, results.Suites = time.Now(), slices.Clone(results.Suites)
	for i := range results.Suites {
		results.Suites[i].Tests = slices.Clone(results.Suites[i].Tests)
	}
	results.Tally()
	return results
}

// Retry runs a test again, as soon as any other that is running has ended. If it
// is running itself, it starts over.
func (r *Run) Retry(id string) error {
	i := slices.IndexFunc(r.entries, func(e *entry) bool { return strings.EqualFold(e.test.ID, id) })
	if i < 0 {
		return fmt.Errorf("this certification has no test %q", id)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over {
		return errors.New("the certification is over")
	}
	again := r.entries[i]
	r.queue = slices.Insert(slices.DeleteFunc(r.queue, func(e *entry) bool { return e == again }), 0, again)
	if r.running == again {
		r.skip(errSkipped)
	}
	r.resume()
	return nil
}

// Skip leaves the running test not run, or ends the pause after a failure.
func (r *Run) Skip() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case r.running != nil:
		r.skip(errSkipped)
	case r.paused:
		r.resume()
	default:
		return errors.New("no test is running")
	}
	return nil
}

func (r *Run) resume() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// Keys explains what Obey takes.
const Keys = "s skips a test, r runs this one again, r ID runs another, q quits"

// Obey takes the operator's commands, one to a line. It returns true if told to
// quit, and false when the input ends.
func (r *Run) Obey(in io.Reader, out io.Writer) (quit bool) {
	for lines := bufio.NewScanner(in); lines.Scan(); {
		word, id, _ := strings.Cut(strings.ToLower(strings.TrimSpace(lines.Text())), " ")
		var err error
		switch id = strings.TrimSpace(id); word {
		case "":
		case "q", "quit":
			return true
		case "s", "skip":
			err = r.Skip()
		case "r", "retry":
			if id == "" {
				id = r.latest()
			}
			err = r.Retry(id)
		default:
			err = fmt.Errorf("%q is no command: %s", word, Keys)
		}
		if err != nil {
			fmt.Fprintf(out, "    %v\n", err)
		}
	}
	return false
}

// latest returns the id of the test that is running, or else ran last.
func (r *Run) latest() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.last
}
