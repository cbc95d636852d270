package io.gatehouse.launcher.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.KeyManager;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.run.Plan;
import io.gatehouse.launcher.run.Resources;
import io.gatehouse.launcher.run.ServerTemplates;
import io.gatehouse.web.core.page.Html;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/**
 * Payara's domain1. Its domain.xml is edited as a file, because asadmin needs a running server, and a first boot with
 * the stock settings would phone home and listen for a cluster. The listeners are those of the launcher's template.
 */
record StockPayara(Path folder) implements StockServer {
    private static final String DOMAIN = "glassfish/domains/domain1";
    static final String SETTINGS = DOMAIN + "/config/domain.xml";
    private static final String LOOPBACK = "127.0.0.1";

    /** They are replaced by the embedded server's, which switch off what talks to the outside or hides a back end's paths. */
    private static final List<String> SERVICES = List.of(
            "hazelcast-config-specific-configuration",
            "phone-home-runtime-configuration",
            "jms-service",
            "iiop-service",
            "microprofile-healthcheck-configuration",
            "microprofile-metrics-configuration",
            "microprofile-openapi-configuration");

    private static final Map<String, String> LISTS = Map.of(
            "protocol",
            "protocols",
            "network-listener",
            "network-listeners",
            "transport",
            "transports",
            "thread-pool",
            "thread-pools");

    @Override
    public void check(Plan plan) throws IOException {
        Element config = serverConfig(parse(Files.readAllBytes(settings())));
        for (String list : LISTS.values()) {
            first(config, list);
        }
    }

    private Element serverConfig(Document domain) {
        return named(domain.getDocumentElement(), "config", "server-config")
                .orElseThrow(() -> new Failure(settings() + " has no server-config."));
    }

    @Override
    public void setUp(Plan plan, WayIn wayIn) throws IOException {
        Path settings = settings();
        Document domain = parse(Files.readAllBytes(settings));
        Element config = serverConfig(domain);
        Map<String, Object> values = values(plan, wayIn);
        Element model =
                parse(Resources.fill("domain.xml", values).getBytes(UTF_8)).getDocumentElement();

        for (String service : SERVICES) {
            all(config, service).forEach(StockPayara::remove);
            config.appendChild(domain.importNode(first(model, service), true));
        }
        takeListeners(config, model);
        forgetDeployment(domain.getDocumentElement());
        all(config, "jmx-connector").forEach(jmx -> {
            jmx.setAttribute("enabled", "false");
            jmx.setAttribute("address", LOOPBACK);
        });
        all(domain.getDocumentElement(), "property").stream()
                .filter(property -> property.getAttribute("value").startsWith("jdbc:h2:"))
                .forEach(url ->
                        url.setAttribute("value", url.getAttribute("value").replace(";AUTO_SERVER=TRUE", "")));

        all(model, "system-property")
                .forEach(ours -> setProperty(config, ours.getAttribute("name"), ours.getAttribute("value")));
        setProperty(config, "gatehouse.home", plan.settings().home());
        setProperty(config, "gatehouse.listeners", requireNonNull(values.get("LISTENERS")));
        named(config, "system-property", KeyManager.LISTENER_CERTIFICATE).ifPresent(StockPayara::remove);
        if (wayIn instanceof WayIn.Container container) {
            setProperty(
                    config, KeyManager.LISTENER_CERTIFICATE, container.stores().certificate());
        }

        StockServer.keepOriginal(settings);
        PrivateFiles.replace(settings, bytes(domain));
    }

    private static Map<String, Object> values(Plan plan, WayIn wayIn) {
        if (wayIn instanceof WayIn.Own own) {
            return ServerTemplates.ownListeners(own.consolePort());
        }
        ListenerStores stores = ((WayIn.Container) wayIn).stores();
        // Browsers prompt for a certificate when they are asked, so only if a filter needs one.
        return ServerTemplates.containerListeners(
                plan,
                Map.of(
                        "KEY_STORE",
                        Html.escape(stores.keys().toString()),
                        "TRUST_STORE",
                        Html.escape(stores.trusted().toString()),
                        "PASSWORD",
                        stores.password,
                        "CLIENT_AUTH",
                        stores.asksClients ? "client-auth=\"want\"" : ""));
    }

    private static void setProperty(Element config, String name, Object value) {
        named(config, "system-property", name).ifPresent(StockPayara::remove);
        Element property = config.getOwnerDocument().createElement("system-property");
        property.setAttribute("name", name);
        property.setAttribute("value", value.toString());
        config.appendChild(property);
    }

    /** Or the server would start the former EAR first, and replace it only while it already serves. */
    private static void forgetDeployment(Element domain) {
        named(domain, "application", "gatehouse").ifPresent(StockPayara::remove);
        all(domain, "application-ref").stream()
                .filter(reference -> reference.getAttribute("ref").equals("gatehouse"))
                .forEach(StockPayara::remove);
    }

    private static void takeListeners(Element config, Element model) {
        LISTS.forEach((kind, list) -> {
            for (String stock : List.of("http-listener-1", "http-listener-2", "https-listener", "console-listener")) {
                named(config, kind, stock).ifPresent(StockPayara::remove);
            }
            for (Element ours : all(model, kind)) {
                named(config, kind, ours.getAttribute("name")).ifPresent(StockPayara::remove);
                first(config, list).appendChild(config.getOwnerDocument().importNode(ours, true));
            }
        });

        all(config, "virtual-server").stream()
                .filter(server -> server.getAttribute("id").equals("server"))
                .forEach(server -> server.setAttribute(
                        "network-listeners", first(model, "virtual-server").getAttribute("network-listeners")));
        // It has no password until the operator sets one.
        named(config, "network-listener", "admin-listener")
                .filter(admin -> !admin.hasAttribute("address"))
                .ifPresent(admin -> admin.setAttribute("address", LOOPBACK));
    }

    private static List<Element> all(Element within, String tag) {
        NodeList found = within.getElementsByTagName(tag);
        return IntStream.range(0, found.getLength())
                .mapToObj(i -> (Element) found.item(i))
                .toList();
    }

    private static Element first(Element within, String tag) {
        return all(within, tag).stream()
                .findFirst()
                .orElseThrow(() -> new Failure("The domain.xml has no " + tag + "."));
    }

    private static Optional<Element> named(Element within, String tag, String name) {
        return all(within, tag).stream()
                .filter(element -> element.getAttribute("name").equals(name))
                .findFirst();
    }

    private static void remove(Element element) {
        element.getParentNode().removeChild(element);
    }

    private static Document parse(byte[] xml) throws IOException {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            return factory.newDocumentBuilder().parse(new ByteArrayInputStream(xml));
        } catch (ParserConfigurationException | SAXException e) {
            throw new Failure("The domain.xml cannot be read: " + e.getMessage(), e);
        }
    }

    private static byte[] bytes(Document domain) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            TransformerFactory.newDefaultInstance()
                    .newTransformer()
                    .transform(new DOMSource(domain), new StreamResult(out));
        } catch (TransformerException e) {
            throw new IOException(e);
        }
        return out.toByteArray();
    }

    @Override
    public Path settings() {
        return folder.resolve(SETTINGS);
    }

    @Override
    public Path deployments() {
        return folder.resolve(DOMAIN).resolve("autodeploy");
    }

    @Override
    public Path logs() {
        return folder.resolve(DOMAIN).resolve("logs");
    }

    @Override
    public Optional<String> advice() {
        return Optional.of(
                "Payara's own admin port comes without a password, so any user of this machine could deploy code and"
                        + " read the master key.\nUnless you have set one, do so before the start:\n  "
                        + folder.resolve("bin/asadmin") + " --user admin change-admin-password --domain_name domain1");
    }

    @Override
    public String startCommand() {
        return folder.resolve("bin/asadmin") + " start-domain domain1";
    }
}
