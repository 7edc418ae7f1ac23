// Package reference has only tests, which hold the docs' tables to those in the code, and their links to the files.
package reference

import (
	"cmp"
	"flag"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgmsim/internal/column"
	"pgmsim/internal/config"
	. "pgmsim/internal/dev/testkit"
	"pgmsim/internal/method"
)

//go:generate go test . -rewrite

var rewrite = flag.Bool("rewrite", false, "write the tables into the docs")

// A table stands between <!-- generated: NAME --> and <!-- end -->.
func TestTheDocsHaveTodaysTables(t *testing.T) {
	block := regexp.MustCompile(`(?s)<!-- generated: (.*?) -->\n.*?<!-- end -->`)
	var all strings.Builder
	for _, path := range Must(filepath.Glob(Path("docs", "*", "*.md"))) {
		current := block.ReplaceAllStringFunc(Text(path), func(old string) string {
			name := block.FindStringSubmatch(old)[1]
			return "<!-- generated: " + name + " -->\n" + tableOf(t, name) + "<!-- end -->"
		})
		all.WriteString(current)
		if *rewrite {
			Write(t, "", path, current)
		}
		if current != Text(path) {
			t.Errorf("%s is out of date; run make generate", path)
		}
	}
	for _, name := range append(config.Names(), column.Names(column.All())...) {
		if !strings.Contains(all.String(), "\n| `"+name+"` |") {
			t.Errorf("no page has a table with %s", name)
		}
	}
}

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func head(cells ...string) string { return row(cells...) + strings.Repeat("|---", len(cells)) + "|\n" }

func tableOf(t *testing.T, name string) string {
	switch words := strings.Fields(name); {
	case words[0] == "keys":
		return keyTable(words[1:])
	case name == "stored columns":
		return columnTable(column.Stored())
	case name == "derived columns":
		return columnTable(column.All()[len(column.Stored()):])
	case name == "methods":
		text := head("method", "places")
		for _, m := range method.Builtin() {
			text += row(m.Name, m.Help)
		}
		return text
	}
	t.Fatalf("there is no table %q", name)
	return ""
}

// keyTable has the keys of some sections, or without any, those of none.
func keyTable(sections []string) string {
	text := head("key", "takes", "default", "meaning")
	for _, k := range config.Keys() {
		section, _, isNested := strings.Cut(k.Name, ".")
		if isNested && slices.Contains(sections, section) || !isNested && len(sections) == 0 {
			text += row("`"+k.Name+"`", k.Takes(), cmp.Or(k.Default, k.Otherwise), k.Help)
		}
	}
	return text
}

func columnTable(columns []column.Column) string {
	text := head("column", "meaning")
	for _, c := range columns {
		text += row("`"+c.Name+"`", c.Meaning())
	}
	return text
}
