package io.gatehouse.config.condition;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import java.util.List;

/** The names that the ENV source knows. */
final class EnvironmentNames {
    private static final List<String> STANDARD = List.of(
            "REMOTE_ADDR",
            "REMOTE_PORT",
            "REMOTE_USER",
            "REQUEST_METHOD",
            "REQUEST_SCHEME",
            "REQUEST_URI",
            "REQUEST_URL",
            "QUERY_STRING",
            "PATH_INFO",
            "SERVER_NAME",
            "SERVER_ADDR",
            "SERVER_PORT",
            "SERVER_PROTOCOL",
            "HTTPS",
            "CONTENT_TYPE",
            "CONTENT_LENGTH",
            "UNIQUE_ID",
            "SSL_SESSION_ID",
            "SSL_CIPHER",
            "SSL_PROTOCOL",
            "SSL_CLIENT_CERT",
            "SSL_CLIENT_S_DN",
            "SSL_CLIENT_I_DN");

    private EnvironmentNames() {}

    /**
     * A misspelt standard name would make its condition silently false, so upper-case names must be known. Any other
     * name is a request attribute, which filters set freely.
     */
    static void require(String name) {
        if (name.matches("[A-Z_]*") && !name.startsWith("HTTP_") && !STANDARD.contains(name)) {
            throw new InvalidValueException("'" + name + "' is not an ENV name. " + Suggestions.among(name, STANDARD));
        }
    }
}
