// Package testkit holds what the tests of several packages share.
package testkit

import (
	"cmp"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// root is found before any test changes its folder.
var root = findRoot()

func findRoot() string {
	dir := Must(os.Getwd())
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// Path returns a path under the project's root.
func Path(parts ...string) string { return filepath.Join(append([]string{root}, parts...)...) }

// Must returns value, and panics on an error that no test expects.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Tool finds a program. Without it the test is skipped, or fails if PGMSIM_NEED_TOOLS is set.
func Tool(t testing.TB, name, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Lack(t, name, debianPackage)
	}
	return path
}

// Lack ends a test as Tool does, for anything that is not installed.
func Lack(t testing.TB, name, debianPackage string) {
	t.Helper()
	end := t.Skipf
	if os.Getenv("PGMSIM_NEED_TOOLS") != "" {
		end = t.Fatalf
	}
	end("%s is not installed (Debian package %s)", name, debianPackage)
}

// Long skips a test under -short, which is how the race detector runs them, at about ten times the cost.
func Long(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("long")
	}
}

// InSlowRun is true under `make slow-test`, which has the tests that would take `make test` over three minutes.
func InSlowRun() bool { return os.Getenv("PGMSIM_SLOW") != "" }

// Slow leaves a test to `make slow-test`, which has to name it.
func Slow(t testing.TB) {
	t.Helper()
	if !InSlowRun() {
		t.Skip("it is left to make slow-test")
	}
}

// A Row is a line of a table, by column name.
type Row map[string]string

// Float returns a cell's number.
func (r Row) Float(column string) float64 { return Must(strconv.ParseFloat(r[column], 64)) }

// Int returns a cell's whole number.
func (r Row) Int(column string) int { return Must(strconv.Atoi(r[column])) }

// Table reads a CSV or TSV file that has a header.
func Table(t testing.TB, path string) []Row {
	t.Helper()
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	r := csv.NewReader(f)
	if filepath.Ext(path) == ".tsv" {
		r.Comma = '\t'
	}
	lines := Must(r.ReadAll())
	rows := make([]Row, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = Row{}
		for j, cell := range line {
			rows[i][lines[0][j]] = cell
		}
	}
	return rows
}

// Write puts text in a file of dir, and returns its path.
func Write(t testing.TB, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// Text returns a file's content.
func Text(parts ...string) string { return string(Must(os.ReadFile(filepath.Join(parts...)))) }

// PublicTopologies returns the folder of other people's topology files, or skips the test.
func PublicTopologies(t testing.TB) string {
	t.Helper()
	dir := cmp.Or(os.Getenv("PGMSIM_TOPOLOGIES"), Path("..", "shared", "topologies"))
	if _, err := os.Stat(filepath.Join(dir, "expected.tsv")); err != nil {
		t.Skip("the public topology files are absent; set PGMSIM_TOPOLOGIES to their folder")
	}
	return dir
}
