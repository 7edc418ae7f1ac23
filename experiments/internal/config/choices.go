package config

import "strings"

// Choices returns every key, with its values if they are a fixed choice.
func Choices() map[string][]string {
	all := map[string][]string{}
	for _, k := range keys() {
		all[k.name] = k.choices()
	}
	all["placement.method"] = Methods() // whose parser leaves room for the user's own
	return all
}

// choices asks the key's own parser, which lists them when it refuses a word. So no second list can fall behind.
func (k key) choices() []string {
	_, _, err := k.parse(text("?", ""))
	if err == nil {
		return nil
	}
	list, ok := strings.CutPrefix(err.Error(), `"?" is not one of `)
	if !ok {
		return nil
	}
	list, _, _ = strings.Cut(list, ";")
	if strings.HasPrefix(list, "true, false") {
		return []string{"true", "false"}
	}
	return strings.Split(list, ", ")
}
