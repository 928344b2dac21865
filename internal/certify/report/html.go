package report

import (
	_ "embed"
	"html/template"
	"slices"
	"strings"
	"sync"
	"time"
)

//go:embed report.html
var pageText string

// page has no script, and loads nothing. html/template keeps clients' text as text.
var page = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Funcs(template.FuncMap{
		"clock":    clock,
		"date":     func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04:05 UTC") },
		"took":     func(r Report) time.Duration { return r.Updated.Sub(r.Started).Round(time.Second) },
		"fields":   func(fix string) []string { return strings.SplitAfter(fix, "|") },
		"failures": failures,
		"findings": findings,
	}).Parse(pageText))
})

func clock(t time.Time) string { return t.UTC().Format("15:04:05.000") }

func failures(r Report) (failed []Test) {
	for _, s := range r.Suites {
		for _, t := range s.Tests {
			if t.Status == Failed {
				failed = append(failed, t)
			}
		}
	}
	return failed
}

// recurring is a finding, with the tests in which it was made.
type recurring struct {
	Finding
	Tests []string
}

func findings(r Report) (all []recurring) {
	for _, s := range r.Suites {
		for _, t := range s.Tests {
			for _, f := range t.Findings {
				i := slices.IndexFunc(all, func(known recurring) bool { return known.ID == f.ID })
				if i < 0 {
					i, all = len(all), append(all, recurring{Finding: f})
				}
				all[i].Tests = append(all[i].Tests, t.ID)
			}
		}
	}
	return all
}
