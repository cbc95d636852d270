package io.gatehouse.web.core.exchange;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Source;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.parameters.Field;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletConnection;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.Cookie;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UnsupportedEncodingException;
import java.nio.charset.Charset;
import java.time.Instant;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The servlet API's view of an {@link Exchange}'s request, so that users' own filters see what built-in ones do. */
final class GatewayRequest extends ContainerlessRequest {
    private final Exchange exchange;
    private @Nullable ServletInputStream input;
    private @Nullable String charset;

    GatewayRequest(Exchange exchange) {
        this.exchange = exchange;
    }

    @Override
    public @Nullable Object getAttribute(String name) {
        return name.equals(Exchange.ATTRIBUTE) ? exchange : exchange.attribute(name);
    }

    @Override
    public Enumeration<String> getAttributeNames() {
        return Collections.enumeration(exchange.attributeNames());
    }

    @Override
    public void setAttribute(String name, @Nullable Object value) {
        exchange.setAttribute(name, value);
    }

    @Override
    public void removeAttribute(String name) {
        exchange.setAttribute(name, null);
    }

    @Override
    public String getMethod() {
        return exchange.method();
    }

    @Override
    public @Nullable String getHeader(String name) {
        return exchange.headers().first(name);
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
        return Collections.enumeration(exchange.headers().all(name));
    }

    @Override
    public Enumeration<String> getHeaderNames() {
        return Collections.enumeration(exchange.headers().names());
    }

    @Override
    public int getIntHeader(String name) {
        return Integer.parseInt(requireNonNullElse(getHeader(name), "-1"));
    }

    @Override
    public long getDateHeader(String name) {
        return HeaderText.parseDate(getHeader(name)).map(Instant::toEpochMilli).orElse(-1L);
    }

    @Override
    public Cookie[] getCookies() {
        return Cookies.read(exchange.headers()).stream()
                .filter(pair -> HeaderText.isToken(pair.name()))
                .map(pair -> new Cookie(pair.name(), pair.value()))
                .toArray(Cookie[]::new);
    }

    @Override
    public @Nullable String getContentType() {
        return getHeader("Content-Type");
    }

    @Override
    public long getContentLengthLong() {
        return exchange.body().length();
    }

    @Override
    public int getContentLength() {
        return getContentLengthLong() > Integer.MAX_VALUE ? -1 : (int) getContentLengthLong();
    }

    @Override
    public ServletInputStream getInputStream() {
        if (input == null) {
            input = new BlockingInput(exchange.body().stream());
        }
        return input;
    }

    @Override
    public BufferedReader getReader() throws IOException {
        return new BufferedReader(
                new InputStreamReader(getInputStream(), requireNonNullElse(getCharacterEncoding(), "UTF-8")));
    }

    @Override
    public @Nullable String getParameter(String name) {
        return exchange.parameters().first(name).orElse(null);
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        return exchange.parameters().all().stream()
                .collect(Collectors.groupingBy(
                        Field::name,
                        LinkedHashMap::new,
                        Collectors.mapping(
                                Field::value,
                                Collectors.collectingAndThen(
                                        Collectors.toList(), values -> values.toArray(String[]::new)))));
    }

    @Override
    public Enumeration<String> getParameterNames() {
        return Collections.enumeration(getParameterMap().keySet());
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return getParameterMap().get(name);
    }

    @Override
    public String getRequestURI() {
        return exchange.target().rawPath();
    }

    @Override
    @SuppressWarnings("JdkObsolete") // The interface asks for a StringBuffer.
    public StringBuffer getRequestURL() {
        return new StringBuffer(exchange.origin().url() + getRequestURI());
    }

    @Override
    public @Nullable String getQueryString() {
        return exchange.target().query();
    }

    @Override
    public String getContextPath() {
        return exchange.placement().contextPath();
    }

    @Override
    public String getServletPath() {
        return exchange.placement().servletPath();
    }

    @Override
    public @Nullable String getPathInfo() {
        return exchange.placement().pathInfo().isEmpty()
                ? null
                : exchange.placement().pathInfo();
    }

    @Override
    public String getRemoteAddr() {
        return exchange.origin().clientAddress();
    }

    @Override
    public String getRemoteHost() {
        return getRemoteAddr();
    }

    @Override
    public String getScheme() {
        return exchange.origin().scheme();
    }

    @Override
    public boolean isSecure() {
        return exchange.origin().secure();
    }

    @Override
    public String getServerName() {
        return exchange.origin().host();
    }

    @Override
    public int getServerPort() {
        return exchange.origin().port();
    }

    @Override
    public @Nullable String getRemoteUser() {
        return exchange.value(Source.ENV, "REMOTE_USER");
    }

    @Override
    public boolean isUserInRole(String role) {
        return List.of(requireNonNullElse(exchange.value(Source.AUTH, "user.auth.SecurityRoles"), "")
                        .split(","))
                .contains(role);
    }

    @Override
    public @Nullable String getCharacterEncoding() {
        return charset != null
                ? charset
                : HeaderText.parameter(getContentType(), "charset").orElse(null);
    }

    @Override
    public void setCharacterEncoding(String name) throws UnsupportedEncodingException {
        if (!Charset.isSupported(name)) {
            throw new UnsupportedEncodingException(name);
        }
        charset = name;
    }

    @Override
    public Locale getLocale() {
        return getLocales().nextElement();
    }

    @Override
    public Enumeration<Locale> getLocales() {
        List<Locale> locales = HeaderText.languages(exchange.headers().joined("Accept-Language"));
        return Collections.enumeration(locales.isEmpty() ? List.of(Locale.getDefault()) : locales);
    }

    @Override
    public String getProtocol() {
        return exchange.connection().protocol();
    }

    @Override
    public int getRemotePort() {
        return exchange.connection().remotePort();
    }

    @Override
    public String getLocalAddr() {
        return exchange.connection().localAddress();
    }

    @Override
    public String getLocalName() {
        return getLocalAddr();
    }

    @Override
    public int getLocalPort() {
        return exchange.connection().localPort();
    }

    @Override
    public ServletConnection getServletConnection() {
        return exchange.connection().asServletConnection();
    }

    @Override
    public String getRequestId() {
        return exchange.id();
    }

    @Override
    public ServletContext getServletContext() {
        return exchange.servletContext();
    }

    @Override
    public RequestDispatcher getRequestDispatcher(String path) {
        return new Forward(exchange, path);
    }
}
