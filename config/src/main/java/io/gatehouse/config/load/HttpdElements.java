package io.gatehouse.config.load;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.SettingsReader;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.declaration.WrittenValue;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.config.xml.XmlElement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts of navajo.xml that set up Apache httpd. Limits and host aliases carry over; the rest draws warnings. */
final class HttpdElements {
    private static final Parameter<Integer> LINE = limit("LimitRequestLine", RequestLimits.DEFAULT.requestLine());
    private static final Parameter<Integer> FIELDS = limit("LimitRequestFields", RequestLimits.DEFAULT.headerCount());
    private static final Parameter<Integer> FIELD_SIZE =
            limit("LimitRequestFieldsize", RequestLimits.DEFAULT.headerSize());
    private static final Parameter<Long> BODY = Parameter.of(
                    "LimitRequestBody", ValueTypes.bytes(0, Long.MAX_VALUE), "0 is no limit.")
            .byDefault("0");

    private final XmlElement service;
    private final SettingsReader settings;
    private final Diagnostics diagnostics;

    HttpdElements(XmlElement service, SettingsReader settings, Diagnostics diagnostics) {
        this.service = service;
        this.settings = settings;
        this.diagnostics = diagnostics;
    }

    private static Parameter<Integer> limit(String name, int usual) {
        return Parameter.of(
                        name,
                        ValueTypes.integer(0, 1 << 20).map(value -> value == 0 ? usual : value),
                        "0 is the default.")
                .byDefault("0");
    }

    RequestLimits limits() {
        return service.child("Server")
                .flatMap(server ->
                        read(server, List.of(LINE, FIELDS, FIELD_SIZE, BODY), "The server has its own settings."))
                .map(values -> new RequestLimits(
                        values.get(LINE),
                        values.get(FIELDS),
                        values.get(FIELD_SIZE),
                        values.get(BODY) == 0 ? Long.MAX_VALUE : values.get(BODY)))
                .orElse(RequestLimits.DEFAULT);
    }

    /** Further names, by the name of the host. The rest of each Connector is for {@code reader}, if there is one. */
    Map<String, List<String>> aliases(Optional<ConnectorReader> reader) {
        Map<String, List<String>> aliases = new HashMap<>();
        for (XmlElement connector : service.children("Connector")) {
            (reader.isPresent() ? reader.get().read(connector) : readNames(connector))
                    .ifPresent(values -> aliases.computeIfAbsent(
                                    values.find(ConnectorReader.NAME).orElse(""), any -> new ArrayList<>())
                            .addAll(values.get(ConnectorReader.ALIASES)));
        }
        return aliases;
    }

    private Optional<Settings> readNames(XmlElement connector) {
        String why = "Listeners are set by the options of 'gatehouse run'. With --connectors, these elements set them.";
        connector.children().forEach(child -> warn(child, "<" + child.name() + ">", why));
        return read(connector, List.of(ConnectorReader.NAME, ConnectorReader.ALIASES), why);
    }

    void warnOfTheRest() {
        String why = "Gatehouse runs no httpd.";
        read(service, List.of(Parameter.of("name", ValueTypes.TEXT, "A label.")), why);
        Stream.of("Core", "Timer", "Qos")
                .flatMap(name -> service.children(name).stream())
                .forEach(element -> warn(element, "<" + element.name() + ">", why));
    }

    private Optional<Settings> read(XmlElement element, List<Parameter<?>> used, String why) {
        Set<String> names = used.stream().map(Parameter::name).collect(Collectors.toSet());
        List<WrittenValue> written = WrittenValue.attributesOf(element);
        List<String> unused = written.stream()
                .map(WrittenValue::name)
                .filter(name -> !names.contains(name))
                .toList();
        if (!unused.isEmpty()) {
            warn(element, "<" + element.name() + ">: " + String.join(", ", unused), why);
        }
        return settings.read(
                "<" + element.name() + ">",
                element.location(),
                used,
                written.stream().filter(value -> names.contains(value.name())).toList());
    }

    private void warn(XmlElement element, String what, String why) {
        diagnostics.warning(element.location(), what + " only configures Apache httpd and has no effect. " + why);
    }
}
