package certify

import (
	"context"
	"errors"
	"fmt"

	"github.com/edgesim/edgesim/internal/certify/report"
	"github.com/edgesim/edgesim/internal/fix"
)

// verdict ends a test that has not passed. A nil verdict lets it go on.
type verdict struct {
	status      report.Status
	cause, hint string
	// culprit is the message that shows it, and tag the field at fault, if known.
	culprit *event
	tag     fix.Tag
	// omission marks the monitor's finding that an answer is overdue.
	omission bool
}

func failed(culprit *event, format string, args ...any) *verdict {
	return &verdict{status: report.Failed, cause: fmt.Sprintf(format, args...), culprit: culprit}
}

func notRun(format string, args ...any) *verdict {
	return &verdict{status: report.NotRun, cause: fmt.Sprintf(format, args...)}
}

func (v *verdict) hinting(hint string) *verdict {
	if v != nil && v.status == report.Failed && hint != "" {
		v.hint = hint
	}
	return v
}

// unstaged is for a fault of the test's or the exchange's, not the client's.
func unstaged(ctx context.Context, err error) *verdict {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return stopped(ctx)
	}
	return notRun("The test could not be staged: %v.", err)
}

var errSkipped = errors.New("skipped")

// stopped says why ctx has ended.
func stopped(ctx context.Context) *verdict {
	switch cause := context.Cause(ctx); {
	case errors.Is(cause, errSkipped):
		return notRun("Skipped.")
	case errors.Is(cause, context.DeadlineExceeded):
		return notRun("The run timed out first.")
	}
	return notRun("The run was stopped first.")
}
