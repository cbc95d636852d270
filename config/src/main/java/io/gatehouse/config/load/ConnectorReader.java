package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.declaration.WrittenValue;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.config.model.ConnectorConfig;
import io.gatehouse.config.model.ConnectorConfig.Listen;
import io.gatehouse.config.model.ConnectorConfig.Ssl;
import io.gatehouse.config.xml.XmlElement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads navajo.xml's Connector and SSL elements, for a gateway that was told to follow them. */
final class ConnectorReader {
    private static final ValueType<Integer> PORT_NUMBER = ValueTypes.integer(1, 65_535);
    private static final Pattern ADDRESS_AND_PORT = Pattern.compile("(?:(\\*|[\\w.-]+|\\[[0-9a-fA-F:.]+]):)?(\\d+)");

    static final Parameter<String> NAME = Parameter.of("name", NavajoAttributes.NAME, "The host.");
    static final Parameter<List<String>> ALIASES = Parameter.of(
                    "serverAlias", NavajoAttributes.NAME.list("[\\s,]+"), "Further names of a host.")
            .byDefault("");
    private static final Parameter<Integer> PORT = Parameter.of("port", PORT_NUMBER, "The port as clients see it.");
    private static final Parameter<Listen> LISTEN =
            Parameter.of("listen", ValueType.of("address:port", ConnectorReader::listen), "Where to listen.");
    private static final Parameter<String> SHARED =
            Parameter.of("nameVirtualHost", ValueTypes.TEXT, "Connectors with one address and port always share it.");

    private static final Parameter<String> CERTIFICATE =
            Parameter.of("SSLCertificateFile", ValueTypes.TEXT, "A key reference.");
    private static final Parameter<String> KEY =
            Parameter.of("SSLCertificateKeyFile", ValueTypes.TEXT, "Its key, if that is elsewhere.");
    private static final Parameter<String> CHAIN =
            Parameter.of("SSLCertificateChainFile", ValueTypes.TEXT, "Its issuers, if they are elsewhere.");
    private static final Parameter<ProtocolString> PROTOCOLS = Parameter.of(
                    "SSLProtocol", ValueType.of("versions of TLS", ProtocolString::parse), "The versions.")
            .byDefault("all");
    private static final Parameter<CipherString> CIPHERS = Parameter.of(
            "SSLCipherSuite", ValueType.of("OpenSSL cipher list", CipherString::parse), "The ciphers of TLS 1.2.");
    private static final Parameter<String> ORDER = Parameter.of(
            "SSLHonorCipherOrder", ValueTypes.matching("on or off", "(?i)on|off|true|false"), "Always on.");
    private static final Parameter<String> VERIFY =
            Parameter.of("SSLVerifyClient", ValueTypes.TEXT, "Only none.").byDefault("none");
    private static final String USE_CLIENT_CERT =
            "Client certificates are asked for and checked by an IdentityCreationFilter's ClientCert and ClientCert.CAFile.";
    private static final List<Parameter<?>> SSL = List.of(
            CERTIFICATE,
            KEY,
            CHAIN,
            PROTOCOLS,
            CIPHERS,
            ORDER,
            VERIFY,
            Parameter.noEffect("SSLCACertificateFile", USE_CLIENT_CERT),
            Parameter.noEffect("SSLPassPhrase", "Passphrases come from getters, the environment or the terminal."));

    private final Path folder;
    private final SettingsReader settings;
    private final Diagnostics diagnostics;
    private final List<ConnectorConfig> connectors = new ArrayList<>();

    ConnectorReader(Path folder, SettingsReader settings, Diagnostics diagnostics) {
        this.folder = folder;
        this.settings = settings;
        this.diagnostics = diagnostics;
    }

    private static Listen listen(String text) {
        Matcher parts = ADDRESS_AND_PORT.matcher(text);
        if (!parts.matches()) {
            throw new InvalidValueException("'" + text + "' is not address:port, such as 0.0.0.0:443 or [::1]:8443");
        }
        return new Listen(
                Optional.ofNullable(parts.group(1)).map(address -> address.equals("*") ? "0.0.0.0" : address),
                PORT_NUMBER.parse(parts.group(2)));
    }

    /** Those that have been read and open a port. */
    List<ConnectorConfig> connectors() {
        return List.copyOf(connectors);
    }

    /** Returns its attributes, unless one is wrong. */
    Optional<Settings> read(XmlElement element) {
        element.allowOnly(List.of("SSL", "UserAgent"), diagnostics);
        element.children("UserAgent")
                .forEach(child -> diagnostics.warning(
                        child.location(),
                        "<UserAgent> has no effect. Sessions are set up by a SessionManagementFilter."));
        Optional<Ssl> ssl = element.child("SSL")
                .flatMap(any -> element.onlyChild("SSL", diagnostics))
                .flatMap(this::readSsl);
        Optional<Settings> read = attributes(element, List.of(NAME, ALIASES, PORT, LISTEN, SHARED));
        if (ssl.isPresent() == element.child("SSL").isPresent()) {
            read.ifPresent(values -> add(element, values, ssl));
        }
        return read;
    }

    private void add(XmlElement element, Settings values, Optional<Ssl> ssl) {
        Optional<Integer> port = values.find(PORT).or(() -> values.find(LISTEN).map(Listen::port));
        if (port.isEmpty()) {
            if (ssl.isPresent()) {
                diagnostics.error(element.location(), "<Connector> needs a port for its <SSL>.");
            }
            return;
        }
        Listen listen = values.find(LISTEN).orElse(new Listen(Optional.empty(), port.get()));
        if (connectors.stream()
                .anyMatch(other -> other.listen().equals(listen) && other.ssl().isPresent() != ssl.isPresent())) {
            diagnostics.error(element.location(), "Port " + listen.port() + " has connectors with and without <SSL>.");
        }
        connectors.add(new ConnectorConfig(
                Stream.concat(values.find(NAME).stream(), values.get(ALIASES).stream())
                        .toList(),
                port.get(),
                listen,
                ssl,
                element.location()));
    }

    private Optional<Ssl> readSsl(XmlElement element) {
        element.allowOnly(List.of(), diagnostics);
        return attributes(element, SSL).map(values -> {
            review(element, values);
            return new Ssl(
                    values.find(CERTIFICATE)
                            .map(certificate -> new CertificateSource(
                                    certificate, values.find(KEY).orElse(certificate), values.find(CHAIN), folder)),
                    values.get(PROTOCOLS).versions(),
                    values.find(CIPHERS).map(CipherString::suites).orElse(List.of()));
        });
    }

    private void review(XmlElement element, Settings values) {
        if (values.find(CERTIFICATE).isEmpty()
                && values.find(KEY).or(() -> values.find(CHAIN)).isPresent()) {
            diagnostics.error(element.location(), "<SSL> needs an SSLCertificateFile for its key or chain.");
        }
        // To pass over these would let in clients that the file keeps out.
        if (!values.get(VERIFY).matches("(?i)none|optional(_no_ca)?")
                || element.attributes().containsKey("SSLRequire")) {
            diagnostics.error(element.location(), "<SSL> cannot require a client certificate. " + USE_CLIENT_CERT);
        } else if (!values.get(VERIFY).equalsIgnoreCase("none")) {
            diagnostics.warning(element.location(), "<SSL>: SSLVerifyClient has no effect. " + USE_CLIENT_CERT);
        }
        if (values.find(ORDER).filter(order -> order.matches("(?i)off|false")).isPresent()) {
            diagnostics.warning(element.location(), "<SSL>: SSLHonorCipherOrder is always on.");
        }
        warnOfUnmet(element, PROTOCOLS, values.get(PROTOCOLS).unmet(), "Only TLSv1.2 and TLSv1.3 are offered.");
        warnOfUnmet(
                element,
                CIPHERS,
                values.find(CIPHERS).map(CipherString::unmet).orElse(List.of()),
                "TLS 1.2 is offered with ECDHE and AES-GCM, ChaCha20 or AES-CBC with SHA-1. The ciphers of TLS 1.3 are fixed.");
    }

    private void warnOfUnmet(XmlElement element, Parameter<?> parameter, List<String> unmet, String why) {
        if (!unmet.isEmpty()) {
            diagnostics.warning(
                    element.location(),
                    "<SSL>: " + parameter.name() + " is followed without " + String.join(", ", unmet) + ". " + why);
        }
    }

    /** These elements have many more attributes in httpd, so an unknown one is no error. */
    private Optional<Settings> attributes(XmlElement element, List<Parameter<?>> known) {
        String owner = "<" + element.name() + ">";
        Map<Boolean, List<WrittenValue>> byUse = WrittenValue.attributesOf(element).stream()
                .collect(Collectors.partitioningBy(value ->
                        known.stream().anyMatch(parameter -> parameter.name().equals(value.name()))));
        byUse.getOrDefault(false, List.of())
                .forEach(value -> diagnostics.warning(
                        element.location(),
                        owner + ": " + value.name() + " only configures Apache httpd and has no effect."));
        return settings.read(owner, element.location(), known, byUse.getOrDefault(true, List.of()));
    }
}
