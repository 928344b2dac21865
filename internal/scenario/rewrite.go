package scenario

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// indent begins the > lines that a rewrite adds.
const indent = "  "

// Rewrite runs the scenarios as written, and changes their files' expectations
// to what happened. Lines that were right, and all comments, stay. It returns
// the paths of the files that it changed.
func Rewrite(ctx context.Context, scenarios []*Scenario, driver Driver) (paths []string, _ error) {
	var runs []Run
	for _, s := range scenarios {
		runs = append(runs, Run{s, s.Variants[0], driver})
	}
	for _, results := range groupBy(Execute(ctx, runs, nil), func(r Result) *File { return r.Scenario.File }) {
		f := results[0].Scenario.File
		text := f.rewritten(results)
		if text == f.Text() {
			continue
		}
		if _, err := Parse(f.Path, text); err != nil {
			return paths, errors.Join(errors.New(f.Path+" is unchanged, since what happened cannot be written as a scenario:"), err)
		}
		if err := replaceFile(f.Path, text); err != nil {
			return paths, err
		}
		paths = append(paths, f.Path)
	}
	return paths, nil
}

func (f *File) rewritten(results []Result) string {
	edits := map[int][]string{} // what takes the place of a line, by its number
	for _, r := range results {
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

// replaceFile leaves the old text or the new, whenever it is interrupted. It
// keeps Windows line endings, so that only the changed lines differ.
func replaceFile(path, text string) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || info.Mode().Perm()&0o200 == 0 {
		return errors.New(path + " is not a file that can be written")
	}
	if old, err := os.ReadFile(path); err == nil && bytes.Contains(old, []byte("\r\n")) {
		text = strings.ReplaceAll(text, "\n", "\r\n")
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".rewrite-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.WriteString(text)
	if err := errors.Join(err, draft.Chmod(info.Mode()), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}
