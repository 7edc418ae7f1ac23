// Package shell writes text for a POSIX shell.
package shell

import "strings"

// Quote returns any text as one word, of which the shell expands nothing.
func Quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// Word is Quote, but leaves alone what needs none.
func Word(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./="
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return Quote(text)
}
