/* `cargo xtask bindings c` runs this under valgrind, which fails it for a leak or a bad access. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipetab.h"
/* What has been released, which must still compile and link. */
#include "c.h"

#define CHECK(condition) check(condition, #condition, __LINE__)
#define EXPECT(result, status, output, report) expect(result, status, output, report, __LINE__)
#define TEXT(text) (const uint8_t *)(text), strlen(text)

#define SECRET "\"secret\": \"0303030303030303030303030303030303030303030303030303030303030303\""

typedef PipetabResult *Function(const uint8_t *, size_t, const char *);

static const char VALID[] = "t\n|n:i\n|7\n";
static const char INVALID[] = "t\n|n:i\n|x\n";

static void check(int holds, const char *condition, int line) {
    if (!holds) {
        fprintf(stderr, "test.c:%d: %s does not hold\n", line, condition);
        exit(1);
    }
}

/* Checks the status, and a part of the output and of the report. Then frees the result. */
static void expect(PipetabResult *result, int status, const char *output, const char *report, int line) {
    const char *text = (const char *)result->output;
    if (result->status != status || !strstr(text, output) || !strstr(result->report, report)) {
        fprintf(stderr, "test.c:%d: got %d\n%s\n%s\n", line, result->status, text, result->report);
        exit(1);
    }
    CHECK(text[result->output_length] == '\0' && strlen(result->report) == result->report_length);
    pipetab_free(result);
}

/* The text of a fixture, which the caller frees. */
static char *fixture(const char *name) {
    enum { MOST = 65536 };
    char path[4096], *text = calloc(MOST, 1);
    snprintf(path, sizeof path, "%s/fixtures/%s", getenv("PIPETAB_CHECKOUT"), name);
    FILE *file = fopen(path, "rb");
    CHECK(file && text && fread(text, 1, MOST - 1, file) > 0 && fclose(file) == 0);
    return text;
}

static void *tables(void *unused) {
    EXPECT(pipetab_validate(TEXT(VALID), NULL), 0, "true", "\"error\":null");
    EXPECT(pipetab_validate(TEXT(INVALID), "{}"), 1, "false", "\"line\":3,\"column\":2");
    EXPECT(pipetab_read(TEXT(VALID), NULL), 0, "{\"name\":\"n\",\"type\":\"i\"}", "\"diagnostics\":[]");
    EXPECT(pipetab_read(TEXT(INVALID), NULL), 1, "", "tdat/invalid-integer");
    EXPECT(pipetab_convert(TEXT(VALID), "{\"to\": \"csv\"}"), 0, "n\n7\n", "");
    EXPECT(pipetab_convert(TEXT("d\n03/04/2026\n"), "{\"name\": \"a.csv\", \"to\": \"json\"}"), 0, "\"a\"",
           "\\\"date_order\\\": \\\"dmy\\\"");
    return unused;
}

static void binary_output_has_its_length(void) {
    PipetabResult *parquet = pipetab_convert(TEXT(VALID), "{\"to\": \"parquet\"}");
    CHECK(parquet->output_length > strlen((const char *)parquet->output));
    EXPECT(pipetab_read(parquet->output, parquet->output_length, NULL), 0, "{\"n\":7}", "");
    EXPECT(pipetab_read(parquet->output, parquet->output_length - 1, NULL), 1, "", "parquet/damaged");
    pipetab_free(parquet);
}

static void constraints(void) {
    const char *options =
        "{\"name\": \"a.tdat\", \"files\": {\"b.tdat\": \"b\\n|n:i\\n|7\\n\"}, \"config\": "
        "\"[[table]]\\nfiles = 'a.tdat'\\nreferences = [{ columns = ['n'], file = 'b.tdat' }]\"}";
    EXPECT(pipetab_validate(TEXT(VALID), options), 0, "true", "\"diagnostics\":[]");
    EXPECT(pipetab_validate(TEXT("t\n|n:i\n|8\n"), options), 1, "false", "constraint/broken-reference");
    EXPECT(pipetab_validate(TEXT(VALID), "{\"config\": \"[[table]]\"}"), 2, "", "pipetab.toml:1:1");
}

static void rules(void) {
    PipetabResult *rule = pipetab_convert(TEXT("if age,then fee\n< 18,5\n"), "{\"to\": \"dwd\"}");
    const uint8_t *text = rule->output;
    size_t length = rule->output_length;
    EXPECT(pipetab_evaluate(text, length, "{\"age\": 9}", NULL), 0, "{\"fee\":5}", "");
    EXPECT(pipetab_evaluate(text, length, "[{\"age\": 9}, {}]", NULL), 0, "},{\"rule_id\"", "");
    EXPECT(pipetab_evaluate(text, length, NULL, NULL), 0, "\"needs\"", "");
    EXPECT(pipetab_evaluate(text, length, "[{", NULL), 1, "", "refused");
    EXPECT(pipetab_evaluate(text, length, "\xff", NULL), 2, "", "not UTF-8");
    EXPECT(pipetab_evaluate(NULL, 1, NULL, NULL), 2, "", "is null");
    EXPECT(pipetab_read(text, length, NULL), 0, "\"decision\"", "");

    PipetabInput source = {text, length}, facts = {TEXT("{\"age\": 9}")};
    PipetabResult *loaded = pipetab_call("load_rule", &source, 1, NULL, NULL);
    EXPECT(pipetab_call("evaluate", &facts, 1, NULL, rule), 2, "", "not a loaded rule");
    pipetab_free(rule);
    EXPECT(pipetab_call("evaluate", &facts, 1, NULL, loaded), 0, "{\"fee\":5}", "");
    EXPECT(pipetab_call("analyze", NULL, 0, NULL, loaded), 0, "\"gaps\":[{", "");
    EXPECT(pipetab_call("analyze", &facts, 1, NULL, loaded), 2, "", "fewer inputs");
    EXPECT(pipetab_call("evaluate", NULL, 0, NULL, loaded), 2, "", "more inputs");
    EXPECT(pipetab_call("evaluate", NULL, 1, NULL, loaded), 2, "", "`inputs` is null");
    EXPECT(pipetab_call("evaluat", &facts, 1, NULL, NULL), 2, "", "no operation `evaluat`");
    pipetab_free(loaded);
}

static void sealed_files_and_tokens(void) {
    char *sealed = fixture("sealed/v1/s2-key.dtl"), *token = fixture("sealed/v1/token-id.compact");
    EXPECT(pipetab_verify(TEXT(sealed), "{" SECRET "}"), 0, "\"decrypted\":true", "");
    EXPECT(pipetab_read(TEXT(sealed), NULL), 2, "", "needs_secret");
    sealed[strlen(sealed) / 2] ^= 1;
    EXPECT(pipetab_verify(TEXT(sealed), "{" SECRET "}"), 1, "", "\"error\":{");
#define KEYS SECRET ", \"key\": [\"0x8a88e3dd7409f195fd52db2d3cba5d72ca6709bf1d94121bf3748801b40f6f5c\"]"
    EXPECT(pipetab_verify_token(TEXT(token), "{" KEYS ", \"at\": \"2026-06-01T12:00Z\"}"), 0, "u-17", "");
    EXPECT(pipetab_verify_token(TEXT(token), "{" KEYS ", \"at\": \"2026-06-02T12:00Z\"}"), 1, "", "expired");
    free(sealed);
    free(token);
}

static void bad_arguments(void) {
    Function *all[] = {pipetab_validate, pipetab_read, pipetab_convert, pipetab_verify, pipetab_verify_token};
    for (size_t at = 0; at < sizeof all / sizeof *all; at++) {
        EXPECT(all[at](NULL, 5, NULL), 2, "", "`input` is null");
        EXPECT(all[at]((const uint8_t *)VALID, SIZE_MAX, NULL), 2, "", "impossibly large");
        EXPECT(all[at](TEXT(VALID), "{"), 2, "", "not a JSON object");
        EXPECT(all[at](TEXT(VALID), "\xff"), 2, "", "not UTF-8");
        EXPECT(all[at](TEXT(VALID), "{\"strcit\": true}"), 2, "", "strcit");
        PipetabResult *empty = all[at](NULL, 0, "{\"from\": \"dtl\"}");
        CHECK(empty->status != 0);
        pipetab_free(empty);
    }
    pipetab_free(NULL);
}

/* Each has a stack far too small for the nesting that the library allows. */
static void several_threads(void) {
    pthread_t threads[4];
    pthread_attr_t small;
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, 64 * 1024) == 0);
    for (int at = 0; at < 4; at++) CHECK(pthread_create(&threads[at], &small, tables, NULL) == 0);
    for (int at = 0; at < 4; at++) CHECK(pthread_join(threads[at], NULL) == 0);
    pthread_attr_destroy(&small);
}

int main(void) {
    CHECK(strchr(pipetab_version(), '.') != NULL);
    tables(NULL);
    binary_output_has_its_length();
    constraints();
    rules();
    sealed_files_and_tokens();
    bad_arguments();
    several_threads();
    puts("The C interface passed its tests.");
    return 0;
}
