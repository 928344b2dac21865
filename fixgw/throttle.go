package fixgw

import "time"

// throttle counts a strict session's messages over a sliding second.
type throttle struct {
	rate int
	// recent is a ring of when the last rate messages came.
	recent []time.Time
	oldest int
}

// exceeded counts a message, and reports whether it is over the rate. One that
// is over counts too, so a client has to slow down to get out.
func (t *throttle) exceeded(now time.Time) bool {
	if len(t.recent) < t.rate {
		t.recent = append(t.recent, now)
		return false
	}
	over := now.Sub(t.recent[t.oldest]) < time.Second
	t.recent[t.oldest], t.oldest = now, (t.oldest+1)%t.rate
	return over
}
