package io.gatehouse.admin.frame;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lets through only the pages and resources that the console has. Faces and the servers' class loaders remember what
 * they were asked for, found or not, without limit; and the resources and the login page are open to everybody.
 */
public class KnownAddressesFilter extends HttpFilter {
    private static final long serialVersionUID = 1L;

    static final String RESOURCES = "/jakarta.faces.resource/";
    private static final String SUFFIX = ".xhtml";
    private static final Set<String> OF_RESOURCES = Set.of("ln", "v");
    private static final Set<String> OF_OPEN_PAGES = Set.of("next", "note");
    /** With these a client chooses the contract and the locale under which Faces looks resources up. */
    private static final Set<String> LOOK_UP_KEYS = Set.of("con", "loc");

    private transient Set<String> pages = Set.of();
    /** Each as its library, a colon and its name. */
    private transient Set<String> resources = Set.of();

    @Override
    public void init() {
        pages = children("/").filter(path -> path.endsWith(SUFFIX)).collect(Collectors.toUnmodifiableSet());
        resources = Stream.of(
                        filesBelow("/resources/").map(path -> path.replaceFirst("/resources/", ":")),
                        filesBelow("/primefaces/").map(path -> path.replaceFirst("/primefaces/", "primefaces:")),
                        Stream.of("jakarta.faces:faces.js"))
                .flatMap(names -> names)
                .collect(Collectors.toUnmodifiableSet());
    }

    private Stream<String> children(String folder) {
        return Stream.ofNullable(getServletContext().getResourcePaths(folder)).flatMap(Set::stream);
    }

    private Stream<String> filesBelow(String folder) {
        return children(folder)
                .filter(path -> !path.equals(folder))
                .flatMap(path -> path.endsWith("/") ? filesBelow(path) : Stream.of(path));
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        String path = request.getServletPath();
        boolean reads = request.getMethod().equals("GET") || request.getMethod().equals("HEAD");
        if (path.startsWith(RESOURCES)) {
            if (reads && isKnownResource(request, path.substring(RESOURCES.length()))) {
                chain.doFilter(request, response);
            } else {
                refuse(response, 404, "The console has no such resource.");
            }
        } else if (path.equals("/login.xhtml") && !reads) {
            response.setHeader("Allow", "GET, HEAD");
            refuse(response, 405, "The login page takes no form.");
        } else if (path.endsWith(SUFFIX) && !pages.contains(path)) {
            response.sendError(404);
        } else if (path.equals("/login.xhtml") || request.getDispatcherType() == DispatcherType.ERROR) {
            chain.doFilter(new ChosenParameters(request, OF_OPEN_PAGES::contains), response);
        } else {
            chain.doFilter(new ChosenParameters(request, name -> !LOOK_UP_KEYS.contains(name)), response);
        }
    }

    private boolean isKnownResource(HttpServletRequest request, String file) {
        Optional<String> library = Optional.ofNullable(request.getParameter("ln"));
        return file.endsWith(SUFFIX)
                && OF_RESOURCES.containsAll(request.getParameterMap().keySet())
                && resources.contains(library.orElse("") + ":" + file.substring(0, file.length() - SUFFIX.length()));
    }

    /** Without the error page, which costs more than a stranger's request should. */
    private static void refuse(HttpServletResponse response, int status, String reason) throws IOException {
        response.setStatus(status);
        response.setContentType("text/plain;charset=UTF-8");
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.getWriter().append(reason).close();
    }
}
