package feed

import (
	"fmt"
	"strings"
	"time"
)

// timeForm is a way of telling the time. A file keeps to one, since times of two
// forms cannot be compared.
type timeForm struct {
	name    string
	layouts []string
}

var (
	zonedForm   = &timeForm{"a date and time with a zone", []string{"2006-1-2T15:04:05Z07:00", "2006-1-2T15:04:05Z0700", "2006-1-2T15:04:05Z07", "2006-1-2T15:04:05TZ07:00", "2006-1-2T15:04:05TUTC"}}
	datedForm   = &timeForm{"a date and time", []string{"2006-1-2T15:04:05", "2006-1-2T15:04", "2006/1/2T15:04:05"}}
	dayForm     = &timeForm{"a time of day", []string{"15:04:05", "15:04", "3:04:05TPM", "3:04TPM"}}
	secondsForm = &timeForm{name: "a number of seconds"}
)

// fileClock reads a file's times. Only the gaps between them count.
type fileClock struct {
	form        *timeForm
	first, last time.Time
	lastText    string
}

// read returns how long after the first row's time this one is.
func (c *fileClock) read(text string) (time.Duration, error) {
	at, form := parseTime(text)
	switch {
	case form == nil:
		return 0, fmt.Errorf("%q is not a time such as 2020-12-14T09:30:00.250Z, 2020-12-14 09:30:00, 09:30:00.250, or 0.25 in seconds", text)
	case c.form == nil:
		c.form, c.first = form, at
	case form != c.form:
		return 0, fmt.Errorf("%s is %s, but the rows before it have %s", text, form.name, c.form.name)
	case at.Before(c.last):
		return 0, fmt.Errorf("%s is earlier than the row before it, %s; sort the rows by time", text, c.lastText)
	}
	c.last, c.lastText = at, text
	return at.Sub(c.first), nil
}

func parseTime(text string) (time.Time, *timeForm) {
	// Spaces become the T of ISO 8601, so that one layout serves both.
	spelt := strings.ToUpper(strings.Join(strings.Fields(text), "T"))
	for _, form := range [...]*timeForm{zonedForm, datedForm, dayForm} {
		for _, layout := range form.layouts {
			if at, err := time.Parse(layout, spelt); err == nil {
				return at, form
			}
		}
	}
	if d, err := time.ParseDuration(text + "s"); err == nil && strings.Trim(text, "0123456789.") == "" {
		return time.Time{}.Add(d), secondsForm
	}
	return time.Time{}, nil
}
