package io.gatehouse.http;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Ends a request with an error page. The reason is shown to the client; the cause is only logged. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;
    private final transient Map<String, String> headers = new LinkedHashMap<>();
    private String component = "";
    private boolean quiet;
    private String page = "";

    public Refusal(int status, String reason) {
        this(status, reason, null);
    }

    public Refusal(int status, String reason, @Nullable Throwable cause) {
        super(reason, cause, false, false);
        this.status = status;
    }

    public Refusal withHeader(String name, String value) {
        headers.put(name, value);
        return this;
    }

    /** HTML in place of the plain page, for which a Content-Security-Policy is among the headers. */
    public Refusal shownAs(String html) {
        page = html;
        return this;
    }

    /** Empty for the plain page. */
    public String page() {
        return page;
    }

    /** Keeps it out of the log at the usual level. */
    public Refusal quietly() {
        quiet = true;
        return this;
    }

    /** Names the component that refused, unless one further in has been named. */
    public Refusal by(String name) {
        component = component.isEmpty() ? name : component;
        return this;
    }

    public int status() {
        return status;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }

    public Map<String, String> headers() {
        return Collections.unmodifiableMap(headers);
    }

    public String component() {
        return component;
    }

    public boolean isQuiet() {
        return quiet;
    }
}
