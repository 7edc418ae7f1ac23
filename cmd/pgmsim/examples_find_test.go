package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	. "pgmsim/internal/dev/testkit"
)

// This file finds the examples in the help and the docs.

// A page is a doc, or the help of a command.
type page struct {
	name     string
	examples []example
}

func (p page) showsOutput() bool {
	return slices.ContainsFunc(p.examples, func(e example) bool { return e.output != "" })
}

// An example is a command line, or else a file for the reader to save.
type example struct {
	line       string
	output     string // what the page shows of it, in a block of the language "text"
	file, text string
}

func helpPages(cmd *cobra.Command) []page {
	pages := []page{{name: cmd.CommandPath(), examples: commandsIn(cmd.Example)}}
	for _, member := range cmd.Commands() {
		pages = append(pages, helpPages(member)...)
	}
	return pages
}

func docPages() (pages []page) {
	for _, path := range append(Must(filepath.Glob(Path("docs", "*", "*.md"))), Path("README.md")) {
		name := filepath.Base(filepath.Dir(path)) + " " + filepath.Base(path)
		pages = append(pages, page{name: name, examples: examplesInMarkdown(Text(path))})
	}
	return pages
}

func examplesInMarkdown(markdown string) (examples []example) {
	indented := regexp.MustCompile(`(?m)^(    |\t).*\n`)
	pieces := strings.Split(markdown, "```") // prose and blocks in turn
	for i, piece := range pieces {
		if i%2 == 0 {
			examples = append(examples, commandsIn(strings.Join(indented.FindAllString(piece, -1), ""))...)
			continue
		}
		language, text, _ := strings.Cut(piece, "\n")
		extension := map[string]string{"yaml": ".yaml", "python": ".py", "csv": ".csv"}[language]
		switch {
		case language == "text":
			examples[len(examples)-1].output = text
		case extension == "":
			examples = append(examples, commandsIn(text)...)
		default:
			examples = append(examples, example{file: nameIn(pieces[i-1], extension), text: text})
		}
	}
	return examples
}

// nameIn returns the name that the last paragraph of some prose gives the file that follows it.
func nameIn(prose, extension string) string {
	paragraphs := strings.Split(strings.TrimSpace(prose), "\n\n")
	quoted := regexp.MustCompile("`[\\w-]+" + regexp.QuoteMeta(extension) + "`")
	name := quoted.FindString(paragraphs[len(paragraphs)-1])
	if name == "" {
		return "unnamed" + extension
	}
	return strings.Trim(name, "`")
}

func commandsIn(text string) (examples []example) {
	start := regexp.MustCompile(`^\s*(\$ )?(go run )?(\S*/)?pgmsim `)
	for line := range strings.Lines(strings.ReplaceAll(text, "\\\n", " ")) {
		if start.MatchString(line) {
			examples = append(examples, example{line: strings.TrimSpace(start.ReplaceAllString(line, ""))})
		}
	}
	return examples
}

// splitLine reads the little of the shell's language that examples use. It returns the arguments of the line's
// first command, and the file that takes its output, if any does.
func splitLine(line string) (args []string, outputFile string) {
	words := regexp.MustCompile(`('[^']*'|"[^"]*"|\S)+`).FindAllString(line, -1)
	unquote := regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
	for i, word := range words {
		if word == ">" {
			return args, words[i+1]
		}
		if slices.Contains([]string{"#", "&&", "|"}, word) {
			break
		}
		args = append(args, unquote.ReplaceAllString(word, "$1$2"))
	}
	return args, ""
}
