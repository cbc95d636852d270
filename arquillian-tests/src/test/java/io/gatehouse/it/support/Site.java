package io.gatehouse.it.support;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** Builds a web.xml. Parameters are written {@code Name=value}; a later one replaces an earlier one of that name. */
public final class Site {
    private final StringBuilder xml = new StringBuilder();

    public Site raw(String elements) {
        xml.append(elements).append('\n');
        return this;
    }

    /** An empty pattern leaves it unmapped. */
    public Site filter(String name, String type, String pattern, String... parameters) {
        return component("filter", name, type, pattern, parameters);
    }

    public Site servlet(String name, String type, String pattern, String... parameters) {
        return component("servlet", name, type, pattern, parameters);
    }

    /** Under every path, named after its class. */
    public Site with(String filterType, String... parameters) {
        return filter(filterType, filterType, "/*", parameters);
    }

    public Site map(String kind, String name, String content) {
        return raw("<%s-mapping><%s-name>%s</%s-name>%s</%s-mapping>".formatted(kind, kind, name, kind, content, kind));
    }

    private Site component(String kind, String name, String type, String pattern, String... parameters) {
        Map<String, String> values = new LinkedHashMap<>();
        Stream.of(parameters).map(parameter -> parameter.split("=", 2)).forEach(pair -> values.put(pair[0], pair[1]));
        raw("<%s><%s-name>%s</%s-name><%s-class>%s</%s-class>".formatted(kind, kind, name, kind, kind, type, kind));
        values.forEach((key, value) -> raw("<init-param><param-name>" + key + "</param-name><param-value><![CDATA["
                + value + "]]></param-value></init-param>"));
        raw("</" + kind + ">");
        return pattern.isEmpty() ? this : map(kind, name, "<url-pattern>" + pattern + "</url-pattern>");
    }

    public static String[] join(String[] later, String... first) {
        return Stream.concat(Stream.of(first), Stream.of(later)).toArray(String[]::new);
    }

    public Site app(Backend backend, String... parameters) {
        return connector("App", "/*", backend, parameters);
    }

    public Site connector(String name, String pattern, Backend backend, String... parameters) {
        return servlet(name, "HttpConnectorServlet", pattern, join(parameters, "InetAddress=" + backend.address()));
    }

    public Site applicationId(String id) {
        return raw("<context-param><param-name>application-id</param-name><param-value>" + id
                + "</param-value></context-param>");
    }

    /** A session filter on the gateway's own database, with the cookie "gate". */
    public Site session(String... parameters) {
        return servlet("Store", "PostgreSQLSessionStoreServlet", "").sessionFilter(parameters);
    }

    public Site sessionFilter(String... parameters) {
        return with(
                "SessionManagementFilter",
                join(parameters, "Servlet=Store", "Identification=cookie", "Cookie.Name=gate"));
    }

    public Site login(String... parameters) {
        return loginServices().loginFilter("Login", "/*", parameters);
    }

    public Site loginServices(String... rendererParameters) {
        return servlet("Users", "RealmAuthenticationServlet", "")
                .servlet("Pages", "LoginRendererServlet", "", rendererParameters);
    }

    public Site loginFilter(String name, String pattern, String... parameters) {
        return filter(
                name,
                "IdentityCreationFilter",
                pattern,
                join(
                        parameters,
                        "AuthenticationServlet=Users",
                        "LoginRendererServlet=Pages",
                        "Realm=default",
                        "EntryPointID=test",
                        "DelegateSecToken=true"));
    }

    /** Appends its name to the X-Trail request header, so that a test sees which filters ran. */
    public Site tracer(String name, String pattern) {
        return filter(
                name,
                "HeaderDelegationFilter",
                pattern,
                "DelegateToBackend=Pragma: break\nCondition:HEADER:X-Trail:.\nX-Trail:HEADER:X-Trail;," + name
                        + "\nX-Trail:" + name);
    }

    @Override
    public String toString() {
        return "<web-app>\n" + xml + "</web-app>\n";
    }
}
