package io.gatehouse.admin.frame;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.edit.Site;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.context.FacesContext;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The request that is being served, and the way to the next page. */
public final class Browser {

    private Browser() {}

    public static HttpServletRequest request() {
        return (HttpServletRequest)
                FacesContext.getCurrentInstance().getExternalContext().getRequest();
    }

    /** Where the browser has opened the console. */
    public static String origin(HttpServletRequest request) {
        return "https://" + requireNonNullElse(request.getHeader("Host"), "localhost");
    }

    /** The address of a host's public port. The default host may have a name that no browser uses. */
    public static String publicOrigin(Site site, int port) {
        boolean anyName = site.ofDefaultHost() && !site.host().contains(".");
        return "https://" + (anyName ? request().getServerName() : site.host().replace("*", "www"))
                + (port == 443 ? "" : ":" + port);
    }

    /** Empty if it is missing. */
    public static String parameter(String name) {
        return parameter(request(), name);
    }

    public static String parameter(HttpServletRequest request, String name) {
        return requireNonNullElse(request.getParameter(name), "")
                .replace("\0", "")
                .strip();
    }

    public static int number(String name, int usual) {
        return parameter(name).matches("\\d{1,9}") ? Integer.parseInt(parameter(name)) : usual;
    }

    /** A page's address with a query of names and values in turn. */
    public static String link(String page, String... query) {
        return IntStream.range(0, query.length / 2)
                .mapToObj(i -> query[2 * i] + "=" + URLEncoder.encode(query[2 * i + 1], UTF_8))
                .collect(Collectors.joining("&", page + ".xhtml" + (query.length == 0 ? "" : "?"), ""));
    }

    public static void goTo(String link) {
        try {
            FacesContext.getCurrentInstance()
                    .getExternalContext()
                    .redirect(request().getContextPath() + "/" + link);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void say(FacesMessage.Severity severity, String text) {
        FacesContext.getCurrentInstance().addMessage(null, new FacesMessage(severity, text, ""));
    }
}
