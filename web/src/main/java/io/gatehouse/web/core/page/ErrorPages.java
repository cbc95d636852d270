package io.gatehouse.web.core.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.http.ReasonPhrases;
import io.gatehouse.http.Refusal;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Logs a refusal and answers it: with the context's error-page if it has one, else with a plain page. */
public record ErrorPages(Map<Integer, Path> files, MediaTypes mediaTypes) {
    public static final ErrorPages PLAIN = new ErrorPages(Map.of(), new MediaTypes(Map.of()));
    public static final String REQUEST_ID_HEADER = "X-Request-Id";

    private static final Logger LOG = Logger.getLogger(ErrorPages.class.getName());

    /** {@code path} is empty if it could not be read. Its parameters and the query may hold secrets, and are not given. */
    public static void log(String requestId, String path, Refusal refusal) {
        Throwable cause = refusal.getCause();
        boolean bug = refusal.status() == 500;
        LOG.log(
                bug ? Level.SEVERE : refusal.isQuiet() ? Level.FINE : Level.INFO,
                bug ? cause : null,
                () -> LogText.of("Request " + requestId + ": " + refusal.status()
                        + (refusal.component().isEmpty() ? "" : " from '" + refusal.component() + "'") + ": "
                        + refusal.reason()
                        + (cause == null ? "" : " (" + cause + ")") + (path.isEmpty() ? "" : " Path: " + path)));
    }

    public void send(HttpServletResponse response, String requestId, Refusal refusal) throws IOException {
        refusal.headers().forEach(response::setHeader);
        Challenge.addIfDue(response, refusal.status());
        response.setHeader(REQUEST_ID_HEADER, requestId);
        Path file = files.get(refusal.status());
        if (file != null && Files.isReadable(file)) {
            byte[] page = new PlaceHolders(Map.of("TRANSFER_ID", requestId)).fill(Files.readAllBytes(file));
            Pages.send(response, refusal.status(), mediaTypes.of(file), page);
            return;
        }
        if (!refusal.page().isEmpty()) {
            Pages.send(
                    response,
                    refusal.status(),
                    "text/html;charset=utf-8",
                    refusal.page().getBytes(UTF_8));
            return;
        }
        String title = ReasonPhrases.of(refusal.status()).orElse("Refused");
        Pages.send(response, refusal.status(), Pages.frame("en", refusal.status() + " " + title, """
                <p class="status">%d</p>
                <h1>%s</h1>
                <p>%s</p>
                <p class="note">Request id: <code>%s</code></p>
                """.formatted(
                        refusal.status(), Html.escape(title), Html.escape(refusal.reason()), requestId)));
    }
}
