package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

// slowPages are left to `make slow-test`, which takes no others.
var slowPages = []string{
	"walkthroughs file.md", "walkthroughs heuristic.md", "walkthroughs paper.md",
	"reference tuning.md", "reference verdicts.md",
}

// The examples of a page run in their order, in a folder of their own. These parts of them are left out:
//   - Slurm's --submit and submit.sh need a cluster, so the scripts are only written. The tag slurm tests the rest.
//   - Other programs, such as ns, protoc and go, are not pgmsim's to check. The tests of ns2 run its scripts.
//
// A page that shows output is followed to the letter.
func TestEveryExampleRuns(t *testing.T) {
	Long(t)
	for _, p := range slices.Concat(helpPages(newRoot()), docPages()) {
		if slices.Contains(slowPages, p.name) != InSlowRun() {
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, e := range p.examples {
				run := e.run
				if p.showsOutput() {
					run = e.follow
				}
				t.Run(strings.Join(strings.Fields(e.line+e.file), " "), run)
			}
		})
	}
}

// follow does just what the page says, with no file but those that it has made.
func (e example) follow(t *testing.T) {
	if e.file != "" {
		Write(t, "", e.file, e.text)
		return
	}
	t.Setenv("COLUMNS", "80")
	args, outputFile := splitLine(e.line)
	needTools(t, args)
	output := succeed(t, args...)
	if outputFile != "" {
		Write(t, "", outputFile, output)
	}
	if !isExcerpt(e.output, output) {
		t.Errorf("the page shows:\n%s\nand the command prints:\n%s", e.output, output)
	}
}

// isExcerpt wants whole lines in their order. Any may be left out at both ends, and where a line is "...".
func isExcerpt(shown, printed string) bool {
	rest := "\n" + printed
	for part := range strings.SplitSeq("\n"+shown, "\n...\n") {
		_, after, found := strings.Cut(rest, "\n"+strings.Trim(part, "\n")+"\n")
		if !found {
			return shown == ""
		}
		rest = "\n" + after
	}
	return true
}

func TestAnExcerptHasWholeLinesInOrder(t *testing.T) {
	for shown, want := range map[string]bool{
		"": true, "b\nc 12\n": true, "a\n...\nc 12\n": true, "a\nc 12\n": false, "c 1\n": false, "b\n...\na\n": false,
	} {
		if isExcerpt(shown, "a\nb\nc 12\n") != want {
			t.Errorf("%q: want %v", shown, want)
		}
	}
}

func needTools(t *testing.T, args []string) {
	if slices.Contains(args, "--solve") || slices.Contains(args, "--bound") || slices.Contains(args, "paper") {
		Tool(t, "glpsol", "glpk-utils")
	}
	if slices.Contains(args, "--allow-programs") {
		Tool(t, "python3", "python3")
	}
}

func (e example) run(t *testing.T) {
	if e.file == "" {
		runLine(t, e.line)
		return
	}
	Write(t, "", e.file, e.text)
	if filepath.Ext(e.file) != ".yaml" {
		return
	}
	provide(t, e.text)
	if strings.Contains(e.text, "python3") {
		Tool(t, "python3", "python3")
	}
	runPartly(t, []string{"run", e.file, "--allow-programs", "--out", t.TempDir()})
}

func runLine(t *testing.T, line string) {
	provide(t, line)
	args, outputFile := splitLine(line)
	hasAny := func(words ...string) bool {
		return slices.ContainsFunc(args, func(arg string) bool { return slices.Contains(words, arg) })
	}
	needTools(t, args)
	if hasAny("RUN_ID") { // which follows the config
		at := slices.Index(args, "RUN_ID")
		args[at] = runIDsOf(t, []string{"run", args[at-1]})[0]
	}
	switch {
	case args[0] == "run" && !hasAny("--shard", "--dry-run", "--help"):
		runPartly(t, args)
		return
	case args[0] == "slurm":
		args = slices.DeleteFunc(args, func(arg string) bool { return arg == "--submit" })
	case args[0] == "place" && hasAny("search"):
		args = append(args, "--budget", "10000")
	}
	output := succeed(t, args...)
	if outputFile != "" {
		Write(t, "", outputFile, output)
	}
	for _, flag := range []string{"--draw", "--pcap"} {
		if hasAny(flag) && Text(args[slices.Index(args, flag)+1]) == "" {
			t.Errorf("the file of %s is empty", flag)
		}
	}
}

// runPartly checks a whole config, and does its first run and its middle one.
func runPartly(t *testing.T, args []string) {
	shards := (len(runIDsOf(t, args)) + 1) / 2
	succeed(t, append(args, "--shard", fmt.Sprint("0/", shards))...)
}

func runIDsOf(t *testing.T, runArgs []string) []string {
	return regexp.MustCompile(`r[0-9a-f]{16}`).FindAllString(succeed(t, append(runArgs, "--dry-run")...), -1)
}

func TestExamplesAreFoundInEveryForm(t *testing.T) {
	const markdown = "pgmsim is prose.\n\n    pgmsim run a\n\nSave `b.yaml`:\n\n```yaml\nseed: 2\n```\n\n" +
		"```sh\n$ pgmsim run \\\nb.yaml\nns run.tcl\ngo run ./cmd/pgmsim run c\n```\n```text\ndone\n```\n"
	want := []example{
		{line: "run a"}, {file: "b.yaml", text: "seed: 2\n"}, {line: "run  b.yaml"}, {line: "run c", output: "done\n"},
	}
	got := examplesInMarkdown(markdown)
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	args, file := splitLine(`run --set 'a=[1, 2]' > out.csv  # a remark`)
	if !slices.Equal(args, []string{"run", "--set", "a=[1, 2]"}) || file != "out.csv" {
		t.Errorf("got %q and %q", args, file)
	}
}
