package io.gatehouse.admin.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.ejb.ConsoleSettings;
import io.gatehouse.ejb.admin.ConsoleProviders;
import io.gatehouse.realm.container.CallerModule;
import io.gatehouse.realm.container.CallerModule.Decision;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The browser's way to a provider and back. The console's own cookie is not sent from another site, so the attempt has one. */
record ProviderDialogue(ConsoleProviders providers, HttpServletRequest request, HttpServletResponse response) {
    static final String START = "/oidc/start";
    static final String CALLBACK = "/oidc/callback";
    static final String FAILED = "error.provider";

    private static final int PATIENCE_SECONDS = 1800;
    private static final int LONGEST_PAGE = 500;

    Decision leave() throws IOException {
        String redirectUri = "https://" + request.getServerName()
                + (request.getServerPort() == 443 ? "" : ":" + request.getServerPort()) + request.getContextPath()
                + CALLBACK;
        Optional<ConsoleProviders.Departure> departure = providers.begin(parameter("provider"), redirectUri);
        String next = LoginDialogue.ownPage(parameter("next"));
        departure.ifPresent(going -> setCookie(
                going.sealedAttempt() + "-"
                        + HexFormat.of().formatHex((next.length() > LONGEST_PAGE ? "" : next).getBytes(UTF_8)),
                PATIENCE_SECONDS));
        response.setHeader("Cache-Control", "no-store");
        response.sendRedirect(departure
                .map(ConsoleProviders.Departure::url)
                .orElse(request.getContextPath() + "/" + LoginDialogue.PAGE + "?note=" + FAILED));
        return new CallerModule.Answered();
    }

    Decision comeBack(LoginDialogue dialogue) throws IOException {
        Map<String, String> answer = new HashMap<>();
        request.getParameterMap().forEach((name, values) -> answer.put(name, values[0]));
        String page = Stream.ofNullable(request.getCookies())
                .flatMap(Stream::of)
                .filter(cookie -> cookie.getName().equals(ConsoleSettings.ATTEMPT_COOKIE))
                .findFirst()
                .map(cookie -> cookie.getValue().split("-", 2))
                .filter(parts -> parts.length == 2 && parts[1].matches("(\\p{XDigit}{2}){0," + LONGEST_PAGE + "}"))
                .flatMap(parts -> providers
                        .finish(parts[0], answer)
                        .map(person -> dialogue.take(
                                person,
                                LoginDialogue.ownPage(new String(HexFormat.of().parseHex(parts[1]), UTF_8)))))
                .orElse(LoginDialogue.PAGE + "?note=" + FAILED);
        setCookie("", 0);
        // After a redirect that began on another site, the browser would hold the console's cookie back.
        String target = (request.getContextPath() + "/" + page).replace("&", "&amp;");
        response.setContentType("text/html;charset=utf-8");
        response.setHeader("Cache-Control", "no-store");
        response.setHeader("Referrer-Policy", "no-referrer");
        response.getOutputStream()
                .write(
                        "<!DOCTYPE html><html lang=\"en\"><title>Gatehouse</title><meta http-equiv=\"refresh\" content=\"0;url=%s\"><a href=\"%<s\">Continue</a>"
                                .formatted(target)
                                .getBytes(UTF_8));
        response.getOutputStream().close();
        return new CallerModule.Answered();
    }

    private String parameter(String name) {
        return requireNonNullElse(request.getParameter(name), "");
    }

    private void setCookie(String value, int seconds) {
        response.addHeader(
                "Set-Cookie",
                ConsoleSettings.ATTEMPT_COOKIE + "=" + value + "; Path=/; Max-Age=" + seconds
                        + "; Secure; HttpOnly; SameSite=Lax");
    }
}
