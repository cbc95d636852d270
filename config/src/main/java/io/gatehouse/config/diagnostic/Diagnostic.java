package io.gatehouse.config.diagnostic;

import java.util.Locale;

/** One finding about a configuration. An error refuses the whole configuration; a warning does not. */
public record Diagnostic(Severity severity, Location location, String message) {

    public enum Severity {
        ERROR,
        WARNING
    }

    public boolean isError() {
        return severity == Severity.ERROR;
    }

    @Override
    public String toString() {
        return location + ": " + severity.name().toLowerCase(Locale.ROOT) + ": " + message;
    }
}
