// Package pb is the schema of stored results.
package pb

//go:generate go run ./gen
