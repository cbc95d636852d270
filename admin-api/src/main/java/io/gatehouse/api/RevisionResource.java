package io.gatehouse.api;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.Difference;
import io.gatehouse.config.revision.Masking;
import io.gatehouse.ejb.admin.ConfigurationAdmin;
import io.gatehouse.persistence.revisions.RevisionStore;
import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.ws.rs.BeanParam;
import jakarta.ws.rs.Consumes;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.HeaderParam;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.jspecify.annotations.Nullable;

/** The configuration and its history. The entity tag is the active revision's number. */
@RequestScoped
@Path("/v1/revisions")
@Produces(MediaType.APPLICATION_JSON)
@APIResponse(
        responseCode = "4XX",
        description = "Refused.",
        content = @Content(mediaType = Problem.TYPE, schema = @Schema(implementation = Problem.class)))
public class RevisionResource {
    @EJB
    ConfigurationAdmin admin;

    public record Revision(int number, Instant created, String author, String comment) {}

    /**
     * All files of a configuration.
     *
     * @param files texts by name, in which a mark keeps a secret of the active revision
     * @param binary further files, in Base64; never shown
     * @param hidden the names of files that are not shown, and are kept from the active revision
     */
    public record Configuration(
            @Nullable String comment,
            @Nullable Map<String, String> files,
            @Nullable Map<String, String> binary,
            @Nullable List<String> hidden) {}

    public record Finding(String severity, String file, int line, String message) {}

    public record Check(boolean valid, List<Finding> findings) {}

    /** {@code lines} are those of a unified diff. */
    public record FileChange(String file, String change, List<String> lines) {}

    @GET
    @Operation(summary = "Lists the revisions, the active one first.")
    public Page<Revision> list(@BeanParam Paging paging) {
        return paging.of(
                admin.history((int) Math.min(Integer.MAX_VALUE, paging.before()), paging.toFetch()).stream()
                        .map(RevisionResource::shown)
                        .toList(),
                Revision::number);
    }

    private static Revision shown(RevisionStore.Revision revision) {
        return new Revision(revision.number(), revision.created(), revision.author(), revision.comment());
    }

    @GET
    @Path("{number}")
    @Operation(summary = "Gives the files of a revision, which may be named active. Secrets are masked.")
    @APIResponse(responseCode = "200", content = @Content(schema = @Schema(implementation = Configuration.class)))
    public Response get(@PathParam("number") String named) {
        int number = numberOf(named);
        ConfigFiles files = admin.filesOf(number);
        return Response.ok(new Configuration(
                        null,
                        new TreeMap<>(files.names().stream()
                                .filter(Masking::isShown)
                                .collect(Collectors.toMap(name -> name, files::text))),
                        null,
                        files.names().stream()
                                .filter(name -> !Masking.isShown(name))
                                .toList()))
                .tag(String.valueOf(number))
                .build();
    }

    private int numberOf(String named) {
        int active = admin.activeNumber();
        int number = named.equals("active") ? active : named.matches("\\d{1,9}") ? Integer.parseInt(named) : 0;
        if (number < 1 || number > active) {
            throw Problem.refusal(404, "There is no such revision.");
        }
        return number;
    }

    @GET
    @Path("{number}/difference")
    @Operation(summary = "Shows what a revision has changed.")
    public List<FileChange> changes(@PathParam("number") String named) {
        int number = numberOf(named);
        return shown(Difference.between(admin.filesOf(number - 1), admin.filesOf(number)));
    }

    private static List<FileChange> shown(List<Difference> differences) {
        return differences.stream()
                .map(each -> new FileChange(each.file(), each.change().name().toLowerCase(Locale.ROOT), each.lines()))
                .toList();
    }

    @POST
    @Path("check")
    @Operation(summary = "Checks files, and changes nothing.")
    @Consumes(MediaType.APPLICATION_JSON)
    public Check check(@Nullable Configuration body) {
        List<Diagnostic> found = admin.check(filesIn(body));
        return new Check(
                found.stream().noneMatch(Diagnostic::isError),
                found.stream()
                        .map(each -> new Finding(
                                each.severity().name().toLowerCase(Locale.ROOT),
                                each.location().file(),
                                each.location().line(),
                                each.message()))
                        .toList());
    }

    @POST
    @Path("difference")
    @Operation(summary = "Shows how files differ from the active revision, and changes nothing.")
    @Consumes(MediaType.APPLICATION_JSON)
    public List<FileChange> difference(@Nullable Configuration body) {
        return shown(admin.differenceTo(filesIn(body)));
    }

    @POST
    @Operation(summary = "Activates files as a new revision, if If-Match names the active one.")
    @Consumes(MediaType.APPLICATION_JSON)
    @APIResponse(responseCode = "201", content = @Content(schema = @Schema(implementation = Revision.class)))
    public Response apply(@HeaderParam("If-Match") @Nullable String seen, @Nullable Configuration body) {
        return after(
                seen,
                active -> admin.apply(
                        active,
                        requireNonNullElse(Problem.required(body, "a body").comment, "")
                                .replace("\0", ""),
                        filesIn(body)));
    }

    @POST
    @Path("{number}/rollback")
    @Operation(summary = "Activates an earlier revision's files again, if If-Match names the active one.")
    @APIResponse(responseCode = "201", content = @Content(schema = @Schema(implementation = Revision.class)))
    public Response rollBack(@HeaderParam("If-Match") @Nullable String seen, @PathParam("number") String named) {
        return after(seen, active -> admin.rollBack(numberOf(named), active));
    }

    private Response after(@Nullable String seen, java.util.function.IntUnaryOperator change) {
        if (seen == null) {
            throw Problem.refusal(428, "Send the ETag of revisions/active as If-Match.");
        }
        int active = admin.activeNumber();
        if (!seen.strip().replace("\"", "").equals(String.valueOf(active))) {
            throw overtaken();
        }
        try {
            int number = change.applyAsInt(active);
            return Response.created(URI.create("v1/revisions/" + number))
                    .tag(String.valueOf(number))
                    .entity(shown(admin.history(number + 1, 1).get(0)))
                    .build();
        } catch (RuntimeException e) {
            throw admin.activeNumber() == active ? e : overtaken();
        }
    }

    private WebApplicationException overtaken() {
        return Problem.refusal(412, "Nothing was activated: the active revision is " + admin.activeNumber() + ".");
    }

    private ConfigFiles filesIn(@Nullable Configuration body) {
        Configuration given = Problem.required(body, "a body");
        ConfigFiles active = admin.filesOf(admin.activeNumber());
        ConfigFiles files = ConfigFiles.NONE;
        for (String name : Problem.names(given.hidden)) {
            files = files.with(name, active.bytes(name));
        }
        for (Map.Entry<String, String> file :
                Problem.required(given.files, "files").entrySet()) {
            String name = file.getKey();
            // A file whose text is the same keeps its bytes.
            files = (active.has(name) ? files.with(name, active.bytes(name)) : files)
                    .with(name, Problem.required(file.getValue(), "a text for each file"));
        }
        for (Map.Entry<String, String> file :
                requireNonNullElse(given.binary, Map.<String, String>of()).entrySet()) {
            files = files.with(file.getKey(), Problem.decoded(file.getValue()));
        }
        return files;
    }
}
