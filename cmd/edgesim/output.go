package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"

	"golang.org/x/term"
)

func newTable(out io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(out, 0, 0, 2, ' ', 0) }

func orDash[T comparable](value T) string {
	if value == *new(T) {
		return "-"
	}
	return fmt.Sprint(value)
}

// plain quotes a client's text if it holds anything that a terminal would act on.
func plain[Text ~string](text Text) string {
	if strings.ContainsFunc(string(text), func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(string(text))
	}
	return string(text)
}

func isTerminal(out io.Writer) bool {
	file, ok := out.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
