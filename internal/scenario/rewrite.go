package scenario

import "strings"

// indent begins the > lines that Rewrite adds.
const indent = "  "

// Rewrite returns the file's text with the expectations of these runs changed
// to what happened. It heeds only each scenario's first variant, which is the
// one as written. Lines that were right, and all comments, stay.
func (f *File) Rewrite(results []Result) string {
	edits := map[int][]string{} // what takes the place of a line, by its number
	done := map[*Scenario]bool{}
	for _, r := range results {
		if r.Scenario.File != f || r.Variant != r.Scenario.Variants[0] || done[r.Scenario] {
			continue
		}
		done[r.Scenario] = true
		for _, o := range r.failures {
			f.edit(edits, o)
		}
	}
	var text strings.Builder
	for i, line := range f.lines {
		lines, edited := edits[i+1]
		if !edited {
			lines = []string{line}
		}
		for _, line := range lines {
			text.WriteString(line + "\n")
		}
	}
	return text.String()
}

func (f *File) edit(edits map[int][]string, o Outcome) {
	last := o.Step.Line
	edits[last] = []string{f.lines[last-1]}
	for _, p := range o.pairs {
		if p.wanted == nil {
			edits[last] = append(edits[last], indent+"> "+p.actual.write(nil))
			continue
		}
		last = p.wanted.number
		old := f.lines[last-1]
		margin, _, _ := strings.Cut(old, ">")
		_, comment := uncomment(old)
		switch {
		case p.agrees():
			edits[last] = []string{old}
		case p.actual != nil:
			edits[last] = []string{margin + strings.TrimSpace("> "+p.actual.write(p.wanted)+"  "+comment)}
		case comment != "":
			edits[last] = []string{margin + comment}
		default:
			edits[last] = nil
		}
	}
}
