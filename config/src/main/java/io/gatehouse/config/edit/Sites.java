package io.gatehouse.config.edit;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.edit.XmlText.Node;
import io.gatehouse.config.load.NavajoAttributes;
import io.gatehouse.config.model.MethodSet;
import io.gatehouse.config.revision.ConfigFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Reads and edits the hosts and contexts of a configuration. */
public record Sites(ConfigFiles files) {
    private static final String NAVAJO = "navajo.xml";
    private static final String LONE = "web.xml";
    private static final String LONE_HOST = "default";

    private static final ValueType<List<String>> ALIASES = NavajoAttributes.NAME.list("[\\s,]+");

    private record Place(Site site, Node host, Node context) {}

    public List<Site> list() {
        return files.has(NAVAJO)
                ? places(new XmlText(files.text(NAVAJO))).stream()
                        .map(Place::site)
                        .toList()
                : List.of(new Site(LONE_HOST, "", LONE, Map.of(), true));
    }

    public Site get(String name) {
        return list().stream()
                .filter(site -> site.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new InvalidValueException("There is no host '" + name + "'."));
    }

    /** The names of the realms that a login filter can use. */
    public List<String> realms() {
        XmlText xml = new XmlText(files.has("auth.xml") ? files.text("auth.xml") : "<auth/>");
        List<String> names = xml.root().children("Realm").stream()
                .map(realm -> xml.attributes(realm).getOrDefault("name", ""))
                .toList();
        return names.isEmpty() ? List.of("default") : names;
    }

    /** The new context redirects to HTTPS, and has an empty web.xml. */
    public ConfigFiles add(String typedHost, String typedPath) {
        String host = NavajoAttributes.NAME.parse(typedHost.strip());
        String path = NavajoAttributes.PATH.type().parse(typedPath.strip().replaceFirst("/$", ""));
        ConfigFiles hosted = files.has(NAVAJO) ? files : withNavajo();
        XmlText xml = new XmlText(hosted.text(NAVAJO));
        List<Place> places = places(xml);
        if (places.stream().anyMatch(place -> place.site.name().equals(host + path))) {
            throw new InvalidValueException("There is already a host '" + host + path + "'.");
        }
        String folder = (host + path).replaceAll("[^\\w.-]+|^\\.", "_");
        while (hosted.has(folder + "/WEB-INF/web.xml")) {
            folder += "_";
        }
        String context = context(path, folder, "redirect");
        places.stream()
                .filter(place -> place.site.host().equals(host))
                .findFirst()
                .ifPresentOrElse(
                        place -> xml.append(place.host, "Context", context),
                        () -> xml.append(
                                engine(xml),
                                "Host",
                                "<Host name=\"" + host + "\">\n        " + context + "\n      </Host>"));
        if (!xml.attributes(engine(xml)).containsKey("defaultHost") && !places.isEmpty()) {
            xml.setAttribute(engine(xml), "defaultHost", places.get(0).site.host());
        }
        return hosted.with(NAVAJO, xml.toString()).with(folder + "/WEB-INF/web.xml", "<web-app>\n</web-app>\n");
    }

    /** The host's further names. */
    public List<String> aliases(String host) {
        if (!files.has(NAVAJO)) {
            return List.of();
        }
        XmlText xml = new XmlText(files.text(NAVAJO));
        return connectors(xml, host).stream()
                .flatMap(connector -> ALIASES.parse(xml.attributes(connector).getOrDefault("serverAlias", "")).stream())
                .distinct()
                .toList();
    }

    public ConfigFiles withAliases(String host, String typed) {
        List<String> wanted = ALIASES.parse(typed.strip());
        if (wanted.equals(aliases(host))) {
            return files;
        }
        XmlText xml = new XmlText(files.text(NAVAJO));
        if (connectors(xml, host).isEmpty()) {
            xml.insertBefore(engine(xml), XmlText.emptyElement("Connector", Map.of("name", host)));
        }
        for (int i = 0; i < connectors(xml, host).size(); i++) {
            xml.setAttribute(connectors(xml, host).get(i), "serverAlias", String.join(" ", wanted));
        }
        return files.with(NAVAJO, xml.toString());
    }

    private static List<Node> connectors(XmlText xml, String host) {
        return service(xml).children("Connector").stream()
                .filter(connector ->
                        host.equalsIgnoreCase(xml.attributes(connector).get("name")))
                .toList();
    }

    private static Node service(XmlText xml) {
        return xml.root().children("Service").stream().findFirst().orElse(xml.root());
    }

    /** A context serves what lies beside its WEB-INF, so the files beside a lone web.xml cannot simply move along. */
    private ConfigFiles withNavajo() {
        if (!Set.of(LONE, "auth.xml").containsAll(files.names())) {
            throw new InvalidValueException(
                    "This configuration is a lone web.xml with files beside it. Export it, and give it a navajo.xml by hand.");
        }
        return files.without(LONE)
                .with(LONE_HOST + "/WEB-INF/web.xml", files.bytes(LONE))
                .with(NAVAJO, """
                <Navajo>
                  <Service>
                    <Engine>
                      <Host name="%s">
                        %s
                      </Host>
                    </Engine>
                  </Service>
                </Navajo>
                """.formatted(LONE_HOST, context("", LONE_HOST, "allow")));
    }

    private static String context(String path, String folder, String plainHttp) {
        return "<Context path=\"%s\" docBase=\"%s\" unsecureConnection=\"%s\" allowedMethods=\"%s\"/>"
                .formatted(path, folder, plainHttp, MethodSet.USUAL);
    }

    /** An empty value removes an attribute. */
    public ConfigFiles configure(String name, Map<String, String> attributes) {
        XmlText xml = new XmlText(files.text(NAVAJO));
        int index = list().indexOf(get(name));
        attributes.forEach((attribute, value) -> xml.setAttribute(places(xml).get(index).context, attribute, value));
        return files.with(NAVAJO, xml.toString());
    }

    public ConfigFiles makeDefault(String name) {
        XmlText xml = new XmlText(files.text(NAVAJO));
        xml.setAttribute(engine(xml), "defaultHost", get(name).host());
        return files.with(NAVAJO, xml.toString());
    }

    /** Its web.xml goes too, unless another context uses it. */
    public ConfigFiles remove(String name) {
        Site site = get(name);
        boolean lastOfHost = list().stream()
                        .filter(other -> other.host().equals(site.host()))
                        .count()
                == 1;
        if (lastOfHost && site.ofDefaultHost()) {
            throw new InvalidValueException("The default host cannot be removed. Make another the default first.");
        }
        XmlText xml = new XmlText(files.text(NAVAJO));
        Place place = places(xml).get(list().indexOf(site));
        xml.remove(lastOfHost ? place.host : place.context);
        boolean shared = list().stream()
                        .filter(other -> other.file().equals(site.file()))
                        .count()
                > 1;
        return (shared ? files : files.without(site.file())).with(NAVAJO, xml.toString());
    }

    private static List<Place> places(XmlText xml) {
        List<Place> places = new ArrayList<>();
        String defaultHost = xml.attributes(engine(xml)).getOrDefault("defaultHost", "");
        for (Node host : engine(xml).children("Host")) {
            String name = xml.attributes(host).getOrDefault("name", "").toLowerCase(Locale.ROOT);
            for (Node context : host.children("Context")) {
                Map<String, String> attributes = xml.attributes(context);
                String file = Path.of(attributes.getOrDefault("docBase", ""), "WEB-INF", LONE)
                        .normalize()
                        .toString();
                places.add(new Place(
                        new Site(
                                name,
                                attributes.getOrDefault("path", "").replaceFirst("/$", ""),
                                file,
                                attributes,
                                defaultHost.isEmpty() || defaultHost.equalsIgnoreCase(name)),
                        host,
                        context));
            }
        }
        return places;
    }

    private static Node engine(XmlText xml) {
        return service(xml).children("Engine").stream()
                .findFirst()
                .orElseThrow(() -> new InvalidValueException("navajo.xml has no <Engine>."));
    }
}
