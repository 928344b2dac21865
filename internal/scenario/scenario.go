// Package scenario reads and runs transcripts: commands, each followed by the
// reports that it must cause. docs/scenarios.md describes the format.
//
// A Scenario is compiled once for each Variant into actions. A Stepper performs
// them on an Exchange, turns what happened into lines, and holds those against
// the lines expected.
package scenario

import (
	"strings"
	"time"

	"github.com/edgesim/edgesim/config"
	"github.com/edgesim/edgesim/market"
)

// opening is when every scenario begins, as the manual clock does.
var opening = market.NewDate(2020, time.December, 14).At(10 * time.Hour)

// File is a file of scenarios.
type File struct {
	// Path is for messages, and Name begins its scenarios' IDs.
	Path, Name string
	Scenarios  []*Scenario

	lines []string
}

// Scenario is one transcript.
type Scenario struct {
	File *File
	Line int
	// ID is the file's name and the scenario's place in it, as in equities/qdp/3.
	ID          string
	Title, Rule string
	// Variants are the ways in which it asks to be run. The first is as written.
	Variants []Variant
	Steps    []Step

	// The scenario's own text is File.lines[from:to], its leading comment included.
	from, to int
	// config is nil unless the scenario overrides the defaults.
	config  *config.Config
	scripts map[Variant]*script
}

// Variant is a market to run a scenario on, as written or in the mirror.
type Variant struct {
	Market   market.Venue
	Mirrored bool
}

func (v Variant) String() string {
	if v.Mirrored {
		return v.Market.String() + " mirrored"
	}
	return v.Market.String()
}

// Step is a command or a check, as written.
type Step struct {
	Line int
	Text string
	// Comment is the comment above it.
	Comment string

	expected []source
}

// source is a line of a file, without its comment.
type source struct {
	line int
	text string
}

// Text returns the file as it was read.
func (f *File) Text() string { return strings.Join(f.lines, "\n") + "\n" }

// Text returns the scenario as a file of its own.
func (s *Scenario) Text() string {
	var lines []string
	for _, line := range s.File.lines[:s.File.Scenarios[0].from] {
		if text, _ := uncomment(line); text != "" {
			lines = append(lines, text)
		}
	}
	if lines != nil {
		lines = append(lines, "")
	}
	lines = append(lines, s.File.lines[s.from:s.to]...)
	return strings.TrimSpace(strings.Join(lines, "\n")) + "\n"
}

// All returns the files' scenarios.
func All(files []*File) []*Scenario { return Matching(files, "") }

// Matching returns the scenarios that have text in their ID, rule or title,
// whatever its letter case.
func Matching(files []*File, text string) []*Scenario {
	var found []*Scenario
	for _, f := range files {
		for _, s := range f.Scenarios {
			if strings.Contains(strings.ToLower(s.ID+"\n"+s.Rule+"\n"+s.Title), strings.ToLower(text)) {
				found = append(found, s)
			}
		}
	}
	return found
}
