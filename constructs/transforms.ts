import { DataResource, dependable, Fn, TerraformStack, type ITerraformDependable } from 'cdktf';
import { Construct } from 'constructs';
import { addressOf } from './backends.js';
import { showInPlan } from './breaking-changes.js';
import { announce } from './facts.js';
import { modelSummaries } from './model-summaries.js';
import { checkProject } from './project-check.js';
import type { ProjectLayout } from './project-layout.js';
import { digestOf, runnerProvisioner } from './runner-provisioner.js';
import { terraformText } from './terraform-text.js';
import type { TransformsProps } from './transforms-props.js';

/** Builds and tests a dbt project in each apply. Another resource can depend on it, to come after the models. */
export class Transforms extends Construct implements ITerraformDependable {
  /** Holds a line for each model, so that a plan shows which were added, changed and removed. */
  readonly models: DataResource;
  /** Runs `terrace apply`. A failure leaves it tainted, so the next apply runs it again. */
  readonly run: DataResource;
  /** How each model and seed is built (`view`, `table`, `incremental` or `seed`), by `schema.name`. */
  readonly relations: Readonly<Record<string, string>>;
  /** @internal */
  readonly layout: ProjectLayout;
  private readonly soleWriterOf: string | undefined;

  constructor(scope: Construct, id: string, props: TransformsProps) {
    super(scope, id);
    const { nodes, promised, fingerprint, soleWriterOf, layout, filesDigest, secrets, breaking } = checkProject(
      this,
      props,
    );
    this.layout = layout;
    this.soleWriterOf = soleWriterOf;
    this.relations = Object.fromEntries(
      nodes
        .filter(
          ({ kind, materialized }) =>
            kind === 'seed' || kind === 'snapshot' || (kind === 'model' && materialized !== 'ephemeral'),
        )
        .map(({ schema, identifier, materialized }) => [`${schema}.${identifier}`, materialized]),
    );

    const summaries = [...modelSummaries({ nodes, promised })].map(([name, line]) => [
      terraformText(name),
      terraformText(secrets.inData(line)),
    ]);
    this.models = new DataResource(this, 'models', {
      triggersReplace: Object.fromEntries(summaries) as Record<string, string>,
    });

    showInPlan(this, this.models.friendlyUniqueId, breaking);

    const provisioner = runnerProvisioner(this, props, filesDigest);
    this.run = new DataResource(this, 'run', {
      dependsOn: [this.models, ...this.earlierWriters(), ...(props.dependsOn ?? [])],
      provisioners: [provisioner],
      triggersReplace: props.runOnlyOnChange
        ? { definitions: fingerprint, settings: digestOf(provisioner) }
        : { planned_at: Fn.plantimestamp() },
    });
    announce(this, () => ({ kind: 'transforms', models: addressOf(this.models), run: addressOf(this.run) }));
  }

  get fqn(): string {
    return this.run.fqn;
  }

  /** As `dependsOn`, for resources that are declared after this construct. */
  runAfter(...resources: ITerraformDependable[]): void {
    this.run.dependsOn = [...(this.run.dependsOn ?? []), ...resources.map(dependable)];
  }

  /** Terraform would start these beside this one, on a warehouse that takes one writer at a time. */
  private earlierWriters(): Transforms[] {
    if (this.soleWriterOf === undefined) return [];
    const others = TerraformStack.of(this)
      .node.findAll()
      .filter((other) => other instanceof Transforms);
    return others.filter((other) => other !== this && other.soleWriterOf === this.soleWriterOf);
  }
}
