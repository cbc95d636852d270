package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.BackEndUrl;
import io.gatehouse.config.edit.WebXml;
import io.gatehouse.config.model.UrlPattern;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A new mapping with a login in front of a back end.
 *
 * @param base the path at the gateway, without a final slash
 * @param roles of which one is needed; empty for everybody who can log in
 */
public record Protection(String name, BackEndUrl backEnd, String base, String realm, String roles) {
    private static final ValueType<String> PATH = ValueTypes.matching("path such as /wiki/", "(/[\\w.~-]+)*+/?");

    /** Without a path it takes the back end's own, so that the application's links need no translation. */
    public static Protection of(String name, String url, String path, String realm, String roles) {
        BackEndUrl backEnd = BackEndUrl.parse(url)
                .orElseThrow(() -> new InvalidValueException("The application's address must be " + BackEndUrl.FORM));
        String base = (path.isBlank() ? backEnd.path() : PATH.parse(path.strip().replaceFirst("^/?", "/")))
                .replaceFirst("/$", "");
        if ((base + "/").startsWith("/_gatehouse/")) {
            throw new InvalidValueException("The path /_gatehouse/ is the gateway's own.");
        }
        return new Protection(ComponentNames.checked(name), backEnd, base, realm, roles.strip());
    }

    public void addTo(WebXml xml) {
        List<UrlPattern> paths = Patterns.parse(base.isEmpty() ? List.of("/*") : List.of(base, base + "/*"));
        for (MappingView other : MappingView.allOf(xml)) {
            if (Collections.disjoint(other.paths(), paths)) {
                continue;
            }
            if (!other.servlet().type().equals("DemoApplicationServlet")) {
                throw new InvalidValueException(
                        "The path " + base + "/ leads to '" + other.name() + "' already. Choose another path or host.");
            }
            new MappingEditor(xml, other.name()).remove();
        }
        xml.add(new WebXml.Component(Kind.SERVLET, name, BackEndUrl.CONNECTOR, connectorParameters()));
        MappingEditor editor = new MappingEditor(xml, name);
        editor.setPaths(paths);
        new RealmAssignment(xml, name).set(realm);
        if (!roles.isEmpty()) {
            String filter = xml.freeName(Kind.FILTER, name + "-roles");
            xml.add(new WebXml.Component(
                    Kind.FILTER,
                    filter,
                    "SecurityRoleFilter",
                    new TreeMap<>(Map.of("RolesRequired", roles, "AllowLoginWithQueryString", "false"))));
            // By the servlet's name, so that applications below this path do not inherit its roles.
            xml.addServletRule(filter, name, afterLogin(xml));
        }
    }

    private int afterLogin(WebXml xml) {
        return new MappingView(xml, name)
                .filters().stream()
                        .filter(row -> row.is(MappingView.LOGIN))
                        .mapToInt(row -> row.rule().index() + 1)
                        .max()
                        .orElseThrow();
    }

    private Map<String, String> connectorParameters() {
        Map<String, String> parameters = new TreeMap<>(backEnd.parameters());
        String prefix = backEnd.path().replaceFirst("/$", "");
        if (!prefix.equals(base)) {
            parameters.put("MappingType", "pathinfo");
            parameters.put("AutoRewrite", "body");
            if (!prefix.isEmpty()) {
                parameters.put("URIPrefix", prefix);
            }
        }
        return parameters;
    }
}
