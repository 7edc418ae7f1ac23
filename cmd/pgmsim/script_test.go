package main

import (
	"errors"
	"flag"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"pgmsim/internal/base/prose"
	. "pgmsim/internal/dev/testkit"
)

var rewrite = flag.Bool("rewrite", false, "write what the commands print into the scripts' golden files")

// The scripts run the commands as a user does. Besides testscript's own, they have these:
//
//	fits LINES COLUMNS  what the last command printed, on both streams, fits a terminal of that size
//	tables FILE         prints the rows of a page's tables
//	shared PATH...      copies files of the project's testdata into the working folder
//	exits CODE ARGS...  runs pgmsim, which has to end with that code
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *rewrite,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"fits": fits, "tables": printTables, "shared": copyTestdata, "exits": exits,
		},
	})
}

func fits(ts *testscript.TestScript, _ bool, args []string) {
	mostLines := Must(strconv.Atoi(args[0]))
	columns := Must(strconv.Atoi(args[1]))
	lines := 0
	for line := range strings.Lines(ts.ReadFile("stdout")) {
		lines++
		if prose.Width(line) > columns {
			ts.Fatalf("too wide: %s", line)
		}
	}
	for line := range strings.Lines(ts.ReadFile("stderr")) { // which the terminal wraps
		lines += 1 + (prose.Width(line)-1)/columns
	}
	if lines > mostLines {
		ts.Fatalf("%d lines", lines)
	}
}

func printTables(ts *testscript.TestScript, _ bool, args []string) {
	plain := strings.NewReplacer(`</td><td class="after">`, "", "</td>", " | ", "</th>", " | ")
	tag := regexp.MustCompile(`<.*?>`)
	for _, piece := range regexp.MustCompile(`<h2>.*?</h2>|<tr>.*?</tr>`).FindAllString(ts.ReadFile(args[0]), -1) {
		text := tag.ReplaceAllString(plain.Replace(strings.Replace(piece, "<h2>", "# ", 1)), "")
		fmt.Fprintln(ts.Stdout(), strings.TrimSpace(html.UnescapeString(text)))
	}
}

func copyTestdata(ts *testscript.TestScript, _ bool, paths []string) {
	for _, path := range paths {
		ts.Check(os.WriteFile(ts.MkAbs(filepath.Base(path)), []byte(Text(Path("testdata", path))), 0o600))
	}
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	exit, ok := errors.AsType[*exec.ExitError](ts.Exec("pgmsim", args[1:]...))
	if !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("it ended with %v, not with %s", exit, args[0])
	}
}
