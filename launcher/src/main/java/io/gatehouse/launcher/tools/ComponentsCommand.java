package io.gatehouse.launcher.tools;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Parameter.Trait;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.web.dispatch.ComponentCatalog;
import jakarta.json.Json;
import jakarta.json.stream.JsonGenerator;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gatehouse components}. */
@Command(name = "components", description = "Lists the filters and servlets, or the parameters of those named.")
public final class ComponentsCommand implements Runnable {
    private final Terminal terminal;

    @Option(names = "--json", description = "Everything, for programs.")
    boolean json;

    @Option(names = "--markdown", description = "Everything, as the reference page.")
    boolean markdown;

    @CommandLine.Parameters(paramLabel = "NAME")
    List<String> names = new ArrayList<>();

    public ComponentsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        List<Declaration> all = new ComponentCatalog().declarations();
        List<String> known = all.stream().map(Declaration::name).toList();
        names.stream().filter(name -> !known.contains(name)).findFirst().ifPresent(name -> {
            throw new Failure("There is no component '" + name + "'. " + Suggestions.among(name, known));
        });
        List<Declaration> chosen = all.stream()
                .filter(each -> names.isEmpty() || names.contains(each.name()))
                .toList();
        if (json) {
            printJson(chosen);
        } else if (markdown) {
            terminal.out().print(ComponentReference.markdown(chosen));
        } else {
            chosen.forEach(this::printText);
        }
        terminal.out().flush();
    }

    private void printText(Declaration component) {
        terminal.out()
                .printf("%-30s %-8s %s%n", component.name(), component.kind().word(), component.summary());
        if (!names.isEmpty()) {
            component
                    .parameters()
                    .forEach(parameter -> terminal.out()
                            .printf(
                                    "  %s (%s)%n      %s%n",
                                    parameter.name(),
                                    ComponentReference.facts(parameter),
                                    parameter.about().help()));
        }
    }

    private void printJson(List<Declaration> components) {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = Json.createGeneratorFactory(Map.of(JsonGenerator.PRETTY_PRINTING, true))
                .createGenerator(text)) {
            out.writeStartArray();
            for (Declaration component : components) {
                out.writeStartObject()
                        .write("name", component.name())
                        .write("kind", component.kind().word())
                        .write("summary", component.summary());
                out.writeStartArray("parameters");
                component.parameters().forEach(parameter -> write(parameter, out));
                out.writeEnd().writeEnd();
            }
            out.writeEnd();
        }
        terminal.out().println(text.toString().strip());
    }

    private static void write(Parameter<?> parameter, JsonGenerator out) {
        out.writeStartObject()
                .write("name", parameter.name())
                .write("status", parameter.is(Trait.NO_EFFECT) ? "no-effect" : "works")
                .write("type", parameter.type().name())
                .write("required", parameter.is(Trait.REQUIRED))
                .write("conditional", parameter.is(Trait.CONDITIONAL))
                .write("help", parameter.about().help());
        Optional.ofNullable(parameter.about().defaultValue())
                .filter(text -> !text.isEmpty())
                .ifPresent(text -> out.write("default", text));
        Optional.ofNullable(parameter.about().secureValue()).ifPresent(text -> out.write("secure", text));
        out.writeEnd();
    }
}
