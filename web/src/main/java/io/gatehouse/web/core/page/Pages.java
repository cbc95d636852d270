package io.gatehouse.web.core.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.Secrets;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;

/** The frame of the gateway's own pages. They load nothing, so they work under any path and before any login. */
public final class Pages {
    private static final String STYLE = resource("page.css");
    private static final String FRAME = resource("page.html");
    private static final String POLICY = policy("");

    public static final String MARK =
            "<svg class=\"mark\" viewBox=\"0 0 32 32\" aria-hidden=\"true\"><path d=\"M3 4h6v4h4V4h6v4h4V4h6v25h-8v-9a5 5 0 0 0-10 0v9H3z\"/></svg>";

    private Pages() {}

    /** {@code content} is HTML; {@code title} is text. */
    public static String frame(String language, String title, String content) {
        return frame(language, title, "", MARK + "\n" + content);
    }

    /** With more style, and without the gateway's mark. */
    public static String frame(String language, String title, String style, String content) {
        return FRAME.formatted(language, Html.escape(title), STYLE + style, content);
    }

    private static String policy(String style) {
        return "default-src 'none'; img-src data:; base-uri 'none'; frame-ancestors 'self'; style-src 'sha256-"
                + Base64.getEncoder().encodeToString(Secrets.sha256(STYLE + style)) + "'";
    }

    /** Sends a page made by {@link #frame}. */
    public static void send(HttpServletResponse response, int status, String page) throws IOException {
        response.setHeader("Content-Security-Policy", POLICY);
        send(response, status, "text/html;charset=utf-8", page.getBytes(UTF_8));
    }

    /** The policy of a framed page, for one that also runs scripts with this nonce. */
    public static String policy(String style, String nonce) {
        return (style.isEmpty() ? POLICY : policy(style)) + "; script-src 'nonce-" + nonce + "'";
    }

    public static void send(HttpServletResponse response, int status, String contentType, byte[] body)
            throws IOException {
        response.setStatus(status);
        response.setContentType(contentType);
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Referrer-Policy", "same-origin");
        response.setContentLength(body.length);
        response.getOutputStream().write(body);
    }

    public static String script(String nonce, String code) {
        return "<script nonce=\"" + nonce + "\">" + code + "</script>\n";
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Pages.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
