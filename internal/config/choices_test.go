package config

import (
	"strings"
	"testing"
)

func TestAKeyOffersTheWordsThatItTakes(t *testing.T) {
	all := Choices()
	for _, k := range keys() {
		for _, word := range all[k.name] {
			if _, _, err := k.parse(text(word, "")); err != nil {
				t.Errorf("%s: %v", k.name, err)
			}
		}
		_, _, err := k.parse(text("?", ""))
		isChoice := err != nil && strings.HasPrefix(err.Error(), `"?" is not one of`)
		if isChoice && len(all[k.name]) == 0 {
			t.Errorf("%s offers nothing, but: %v", k.name, err)
		}
	}
}
