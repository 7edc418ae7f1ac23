package experiments

import (
	"embed"
	"io/fs"
	"strings"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/suggest"
)

//go:embed shipped
var shipped embed.FS

// Shipped lists the experiments that are built in.
func Shipped() []string {
	files, _ := fs.Glob(shipped, "shipped/*.yaml")
	return lists.Map(files, stem)
}

// ShippedConfig returns the YAML of a built-in experiment.
func ShippedConfig(name string) ([]byte, error) {
	name, err := suggest.OneOf(name, Shipped()...)
	if err != nil {
		return nil, err
	}
	return shipped.ReadFile("shipped/" + name + ".yaml")
}

func shippedHint(name string) string {
	return suggest.Remedy(name, Shipped(), "the shipped ones are "+strings.Join(Shipped(), ", "))
}
