package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"pgmsim/internal/base/badinput"
	"pgmsim/sim"
)

const ms = sim.Millisecond

var allFields = cmp.Exporter(func(reflect.Type) bool { return true })

func parse(text string, sets ...string) (*Config, error) {
	return Parse("c.yaml", []byte(text), "c", sets)
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, allFields); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func expectRefusal(t *testing.T, what string, err error, want string) {
	t.Helper()
	if !badinput.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%.80q: got %v, want %q", what, err, want)
	}
}

// refuses sees that a config, with some values of --set, gets an error that holds some words.
func refuses(t *testing.T, text, want string, sets ...string) {
	t.Helper()
	_, err := parse(text, sets...)
	expectRefusal(t, fmt.Sprint(text, sets), err, want)
}

// parameters are those of the first point.
func parameters(c *Config) map[string]string {
	all := map[string]string{}
	for _, p := range c.Point(0).Parameters {
		all[p.Key] = p.Value
	}
	return all
}

// sweptValues has those of each point, with spaces between the points.
func sweptValues(c *Config) string {
	var points []string
	for i := range c.Points() {
		points = append(points, strings.Join(c.Point(i).Values, "/"))
	}
	return strings.Join(points, " ")
}
