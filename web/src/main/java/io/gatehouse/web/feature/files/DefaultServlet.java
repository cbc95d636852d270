package io.gatehouse.web.feature.files;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.MappingType;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Placement;
import io.gatehouse.web.core.page.MediaTypes;
import io.gatehouse.web.core.page.StaticFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Serves the files of the document base. */
public final class DefaultServlet implements GatewayServlet {
    private static final Parameter<String> ENTRY_URI =
            Parameter.of("EntryURI", ValueTypes.LINK, "Where a request for the mapping's own root is redirected.");
    private static final Parameter<String> NO_MATCH_FILE =
            Parameter.of("NoMatchFile", ValueTypes.TEXT, "The file that answers when none matches.");
    private static final Parameter<Integer> NO_MATCH_STATUS = Parameter.of(
                    "NoMatchFile.StatusCode", ValueTypes.STATUS, "The status sent with NoMatchFile.")
            .byDefault("200");
    private static final Parameter<Integer> STATUS = Parameter.of(
                    "StatusCode", ValueTypes.STATUS, "The status sent with a file that matches.")
            .byDefault("200");

    public static final ComponentType TYPE = ComponentType.servlet(
                    "DefaultServlet",
                    "Serves the files of the document base.",
                    List.of(ENTRY_URI, NO_MATCH_FILE, NO_MATCH_STATUS, STATUS, MappingType.PARAMETER),
                    setup -> new DefaultServlet(
                            setup.context(),
                            new Options(
                                    setup.find(ENTRY_URI),
                                    setup.find(NO_MATCH_FILE),
                                    setup.get(NO_MATCH_STATUS),
                                    setup.get(STATUS),
                                    setup.get(MappingType.PARAMETER))))
            .reviewedBy(review -> review.settings()
                    .find(NO_MATCH_FILE)
                    .filter(name -> new StaticFiles(review.context().staticRoot())
                            .find(name)
                            .isEmpty())
                    .ifPresent(name -> review.error(
                            NO_MATCH_FILE,
                            "'" + name + "' is not a file that may be served from "
                                    + review.context().staticRoot() + ".")));

    private record Options(
            Optional<String> entryUri,
            Optional<String> noMatchFile,
            int noMatchStatus,
            int status,
            MappingType mapping) {}

    private final StaticFiles files;
    private final MediaTypes mediaTypes;
    private final Options options;

    private DefaultServlet(ContextConfig context, Options options) {
        this.files = new StaticFiles(context.staticRoot());
        this.mediaTypes = new MediaTypes(context.webApp().mimeTypes());
        this.options = options;
    }

    /** For paths to which no servlet is mapped. */
    public static DefaultServlet plain(ContextConfig context) {
        return new DefaultServlet(
                context, new Options(Optional.empty(), Optional.empty(), 200, 200, MappingType.REQUESTURI));
    }

    @Override
    public void serve(Exchange exchange) throws IOException {
        if (!exchange.isGetOrHead() && !exchange.method().equals("POST")) {
            throw new Refusal(405, "Files can only be read.").withHeader("Allow", "GET, HEAD, POST");
        }
        Placement placement = exchange.placement();
        Optional<Path> file = files.find(
                (options.mapping == MappingType.PATHINFO ? "" : placement.servletPath()) + placement.pathInfo());
        if (file.isPresent()) {
            FileAnswer.send(exchange, file.get(), mediaTypes.of(file.get()), options.status);
        } else if (options.entryUri.isPresent() && placement.pathInfo().length() <= 1) {
            exchange.redirect(302, options.entryUri.get());
        } else {
            Path other = options.noMatchFile
                    .flatMap(files::find)
                    .orElseThrow(() -> new Refusal(404, "There is nothing at this address."));
            FileAnswer.send(exchange, other, mediaTypes.of(other), options.noMatchStatus);
        }
    }
}
