package io.gatehouse.config.model;

import io.gatehouse.config.diagnostic.InvalidValueException;

/**
 * A url-pattern.
 *
 * @param literal the pattern without its wildcard: {@code /app}, {@code /login.do}, {@code .pdf}, {@code /sap}
 */
public record UrlPattern(Form form, String literal) implements Mapping.Target {

    public enum Form {
        /** {@code /login.do} */
        EXACT,
        /** <code>/app/*</code> */
        PATH,
        /** <code>/sap*</code> */
        OPEN_ENDED,
        /** <code>*.pdf</code> */
        EXTENSION,
        /** {@code /} */
        DEFAULT
    }

    public static UrlPattern parse(String written) {
        if (written.equals("/")) {
            return new UrlPattern(Form.DEFAULT, "");
        }
        if (written.matches("\\*?\\.[^/*\\s]+")) {
            return new UrlPattern(Form.EXTENSION, written.substring(written.indexOf('.')));
        }
        if (!written.matches("/[^*]*\\*?")) {
            throw new InvalidValueException(
                    "'" + written + "' is not a url-pattern. Allowed: /path/*, /exact, /prefix*, *.extension or /.");
        }
        if (written.matches("(?s).*(//|[;?\\\\]|%\\p{XDigit}{2}|/\\.\\.?(/|$)).*")) {
            throw new InvalidValueException("'" + written + "' can never match: patterns are compared with the decoded"
                    + " path, which has no query, parameters, dot segments or doubled slashes.");
        }
        if (written.endsWith("/*")) {
            return new UrlPattern(Form.PATH, written.substring(0, written.length() - 2));
        }
        return written.endsWith("*")
                ? new UrlPattern(Form.OPEN_ENDED, written.substring(0, written.length() - 1))
                : new UrlPattern(Form.EXACT, written);
    }

    @Override
    public String toString() {
        return switch (form) {
            case EXACT -> literal;
            case PATH -> literal + "/*";
            case OPEN_ENDED -> literal + "*";
            case EXTENSION -> "*" + literal;
            case DEFAULT -> "/";
        };
    }
}
