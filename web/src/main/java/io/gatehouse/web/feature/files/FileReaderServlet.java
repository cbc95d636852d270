package io.gatehouse.web.feature.files;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Placement;
import io.gatehouse.web.core.page.MediaTypes;
import io.gatehouse.web.core.page.StaticFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Serves the files of any folder. */
final class FileReaderServlet implements GatewayServlet {
    private record Served(TextPattern name, String type) {
        static Served parse(String line) {
            int colon = line.lastIndexOf(':');
            if (colon < 0) {
                throw new InvalidValueException("'" + line + "' is not of the form nameRegexp:contentType");
            }
            return new Served(
                    TextPattern.parse(line.substring(0, colon)),
                    ValueTypes.matching("media type", "[\\w.+-]+/[ -~]+")
                            .parse(line.substring(colon + 1).strip()));
        }
    }

    private static final Parameter<Path> ROOT = Parameter.of(
                    "RootDirectory",
                    ValueTypes.FOLDER,
                    "The folder in which the path info is looked up; under an exact mapping, the path.")
            .required();
    private static final Parameter<Conditional<Served>> FILES = Parameter.of(
                    "Files",
                    ValueType.of("nameRegexp:contentType", Served::parse),
                    "The files that are served, with their types. All, by their extensions, if not set.")
            .conditionalLines();

    static final ComponentType TYPE = ComponentType.servlet(
                    "FileReaderServlet", "Serves the files of a folder.", List.of(ROOT, FILES), FileReaderServlet::new)
            .reviewedBy(FileReaderServlet::review);

    private final StaticFiles files;
    private final Conditional<Served> served;
    private final MediaTypes mediaTypes;

    private FileReaderServlet(Setup setup) {
        files = new StaticFiles(setup.get(ROOT));
        served = setup.get(FILES);
        mediaTypes = new MediaTypes(setup.context().webApp().mimeTypes());
    }

    private static void review(Review review) {
        Diagnostics diagnostics = review.diagnostics();
        Path root = review.settings().get(ROOT);
        if (diagnostics.isRestricted() && !diagnostics.isInRestrictedFolder(root)) {
            review.error(ROOT, "a revision may serve a folder outside itself only with gatehouse.allow-exec=true.");
        }
        new StaticFiles(root).refuseKeysAmong(diagnostics.files(), diagnostics);
    }

    @Override
    public void serve(Exchange exchange) throws IOException {
        if (!exchange.isGetOrHead() && !exchange.method().equals("POST")) {
            throw new Refusal(405, "Files can only be read.").withHeader("Allow", "GET, HEAD, POST");
        }
        Placement placement = exchange.placement();
        String path = placement.pathInfo().isEmpty() ? placement.servletPath() : placement.pathInfo();
        Optional<Path> file = files.find(path);
        String type = file.flatMap(found -> served.isEmpty()
                        ? Optional.of(mediaTypes.of(found))
                        : served.all(exchange).stream()
                                .filter(rule -> rule.name.test(path)
                                        || rule.name.test(path.substring(path.lastIndexOf('/') + 1)))
                                .map(Served::type)
                                .findFirst())
                .orElseThrow(() -> new Refusal(404, "There is nothing at this address."));
        FileAnswer.send(exchange, file.orElseThrow(), type, 200);
    }
}
